package dev.memostore.internal.key;

import dev.memostore.ByName;
import dev.memostore.NotKey;
import dev.memostore.internal.code.Reach;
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
final class Settings {
  private static final byte[] NOTHING = {};

  private Settings() {}

  /** The settings of the code found so far. Reading them may find more code. */
  static List<Reading> readAll(Signature signature, Scope scope) {
    List<Reading> readings = new ArrayList<>();
    Reach heeded = scope.reaches.heeded;
    Reach tracked = scope.reaches.tracked;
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

  static String nameOf(Field field) {
    return field.getDeclaringClass().getSimpleName() + "." + field.getName();
  }

  private static Reading current(Field field, Reach reach, Signature signature, Scope scope) {
    List<Object> id = List.of(field, reach);
    Reading reading = signature.readings.get(id);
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

  private static Reading read(Field field, Reach reach, Scope scope) {
    Encoder out = Encoder.keeping(64);
    out.text(ClassNames.of(field.getDeclaringClass())).text(field.getName());
    SettingContent content = new SettingContent(scope, reach.fieldUses());
    Set<Class<?>> types = new HashSet<>();
    scope.typesMet = types;
    scope.metVolatile = false;
    Object value = null;
    boolean counts = true;
    try {
      value = Access.read(Access.open(field, field.getDeclaringClass()), null);
      if (!Modifier.isFinal(field.getModifiers()) || mayBeUnassigned(field, value)) {
        content.snapshots.add(Snapshot.ofField(field, null, value));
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
      out.tag(Tag.LEFT_OUT);
    } catch (Refusal refusal) {
      String label = "The static field " + nameOf(field);
      scope.distrust(refusal.describe(label, field.getName(), Refusal.Root.SETTING));
      // Results stay in this JVM, where at least assigning another object is noticed.
      out.tag(Tag.LINK).int32(System.identityHashCode(value));
      scope.metVolatile = true;
    } finally {
      scope.typesMet = null;
    }
    byte[] bytes = counts ? out.take() : NOTHING;
    return new Reading(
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
