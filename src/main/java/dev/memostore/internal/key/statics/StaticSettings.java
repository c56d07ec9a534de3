package dev.memostore.internal.key.statics;

import dev.memostore.ByName;
import dev.memostore.NotKey;
import dev.memostore.internal.code.ReachableCode;
import dev.memostore.internal.key.Signature;
import dev.memostore.internal.key.encoding.ClassNames;
import dev.memostore.internal.key.encoding.KeyEncoder;
import dev.memostore.internal.key.encoding.KeyTag;
import dev.memostore.internal.key.encoding.MemberAccess;
import dev.memostore.internal.key.encoding.UnkeyableValueException;
import dev.memostore.internal.key.walk.KeyScope;
import dev.memostore.internal.key.walk.TreeWalk;
import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Reads the static fields that a function's code reads. {@link SettingContent} says what counts.
 */
public final class StaticSettings {
  private static final byte[] NOTHING = {};

  private StaticSettings() {}

  /** The settings of the code found so far. Reading them may find more code. */
  public static List<SettingReading> readAll(Signature signature, KeyScope scope) {
    List<SettingReading> readings = new ArrayList<>();
    ReachableCode heeded = scope.code.heeded;
    ReachableCode tracked = scope.code.tracked;
    if (heeded == null) {
      return readings;
    }
    for (Field field : heeded.settings()) {
      // A final field is as much code as it is state, so it counts only where edits do.
      boolean counts =
          !Modifier.isFinal(field.getModifiers())
              || tracked == heeded
              || (tracked != null && tracked.settings().contains(field));
      if (counts && !field.isAnnotationPresent(NotKey.class)) {
        readings.add(current(field, heeded, signature, scope));
      }
    }
    return readings;
  }

  public static String nameOf(Field field) {
    return field.getDeclaringClass().getSimpleName() + "." + field.getName();
  }

  private static SettingReading current(
      Field field, ReachableCode reach, Signature signature, KeyScope scope) {
    List<Object> id = List.of(field, reach);
    SettingReading reading = signature.readings.get(id);
    if (reading == null
        || reading.functions != scope.functions
        || !reading.holdsButForLiveValues()
        || !WholeValue.areUnchanged(reading.live, scope)) {
      reading = read(field, reach, scope);
      signature.readings.put(id, reading);
    }
    for (Class<?> type : reading.types) {
      scope.type(type);
    }
    return reading;
  }

  private static SettingReading read(Field field, ReachableCode reach, KeyScope scope) {
    KeyEncoder out = KeyEncoder.keeping(64);
    out.text(ClassNames.of(field.getDeclaringClass())).text(field.getName());
    SettingContent content = new SettingContent(scope, reach.fieldUses());
    Set<Class<?>> types = new HashSet<>();
    scope.typesMet = types;
    scope.metVolatile = false;
    Object value = null;
    boolean counts = true;
    try {
      value = MemberAccess.read(MemberAccess.open(field, field.getDeclaringClass()), null);
      if (!Modifier.isFinal(field.getModifiers()) || mayBeUnassigned(field, value)) {
        content.snapshots.add(ValueSnapshot.ofField(field, null, value));
      }
      Object counted = content.of(field, value);
      counts = counted != SettingContent.LEFT_OUT;
      if (counts) {
        // A constant that comes as an argument brings its own files, and the others' are not read.
        boolean byName =
            field.isAnnotationPresent(ByName.class) || reach.fieldUses().isUnnamed(field);
        new TreeWalk(scope, out).held("", counted, byName);
      }
    } catch (VirtualMachineError e) {
      throw e;
    } catch (Error e) {
      // Its class cannot be initialized in this JVM, so the function cannot read it either.
      out.tag(KeyTag.LEFT_OUT);
    } catch (UnkeyableValueException refusal) {
      String label = "The static field " + nameOf(field);
      scope.distrust(
          refusal.describe(label, field.getName(), UnkeyableValueException.Root.SETTING));
      // Results stay in this JVM, where at least assigning another object is noticed.
      out.tag(KeyTag.LINK).int32(System.identityHashCode(value));
      scope.metVolatile = true;
    } finally {
      scope.typesMet = null;
    }
    byte[] bytes = counts ? out.take() : NOTHING;
    return new SettingReading(
        field,
        bytes,
        List.copyOf(types),
        content.snapshots,
        content.live,
        !scope.metVolatile,
        scope.functions);
  }

  /** A call made while a class is being initialized sees its later final fields as zero. */
  private static boolean mayBeUnassigned(Field field, @Nullable Object value) {
    return value == null
        || (field.getType().isPrimitive()
            && value.equals(Array.get(Array.newInstance(field.getType(), 1), 0)));
  }
}
