package dev.memostore.internal.key;

import dev.memostore.ByName;
import dev.memostore.Keyed;
import dev.memostore.NotKey;
import dev.memostore.internal.code.Lambdas;
import dev.memostore.internal.code.Reach;
import dev.memostore.internal.reflect.Hierarchy;
import dev.memostore.internal.reflect.Jdk;
import dev.memostore.internal.value.Immutables;
import java.io.File;
import java.io.Serializable;
import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.nio.file.Path;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Reads the static fields that a function's code reads, and decides which of them count. */
final class Settings {
  private static final byte[] NOTHING = {};

  /** How many fields may lie between a static field and a setting, as two do in config.db.url. */
  private static final int MAX_DEPTH = 3;

  private Settings() {}

  /** The settings of the code found so far. Reading them may find more code. */
  static List<Reading> readAll(Signature signature, Scope scope) {
    List<Reading> readings = new ArrayList<>();
    Reach heeded = scope.reaches.heeded;
    Reach tracked = scope.reaches.tracked;
    for (Field field : heeded == null ? List.<Field>of() : heeded.settings()) {
      // A final field is as much code as it is state, so it counts only where edits do.
      boolean counts =
          !Modifier.isFinal(field.getModifiers())
              || tracked == heeded
              || (tracked != null && tracked.settings().contains(field));
      if (counts && !field.isAnnotationPresent(NotKey.class)) {
        Reading reading = current(field, signature, scope);
        readings.add(reading);
        addMembers(reading, 1, scope, readings);
      }
    }
    return readings;
  }

  /** The fields of a configuration object count by the same rules as static ones. */
  private static void addMembers(Reading holder, int depth, Scope scope, List<Reading> readings) {
    Reach heeded = scope.reaches.heeded;
    if (!holder.hasMembers || holder.value == null || heeded == null || depth > MAX_DEPTH) {
      return;
    }
    for (Field field : heeded.settingsOf(holder.value.getClass())) {
      if (!Modifier.isTransient(field.getModifiers())
          && !field.isSynthetic()
          && !field.isAnnotationPresent(NotKey.class)
          && Access.isOpen(field.getDeclaringClass())) {
        Reading reading = read(field, holder.value, scope);
        readings.add(reading);
        addMembers(reading, depth + 1, scope, readings);
      }
    }
  }

  static String nameOf(Field field) {
    return field.getDeclaringClass().getSimpleName() + "." + field.getName();
  }

  private static Reading current(Field field, Signature signature, Scope scope) {
    Reading reading = signature.readings.get(field);
    if (reading == null || reading.functions != scope.functions || !reading.holds()) {
      reading = read(field, null, scope);
      if (reading.repeatable) {
        signature.readings.put(field, reading);
      }
    }
    for (Class<?> type : reading.types) {
      scope.type(type);
    }
    return reading;
  }

  private static Reading read(Field field, @Nullable Object owner, Scope scope) {
    Encoder out = Encoder.keeping(64);
    out.text(ClassNames.of(field.getDeclaringClass())).text(field.getName());
    Set<Class<?>> types = new HashSet<>();
    scope.typesMet = types;
    scope.metVolatile = false;
    Object value = null;
    boolean fixed;
    boolean counts = true;
    boolean hasMembers = false;
    try {
      value = Access.read(Access.open(field, field.getDeclaringClass()), owner);
      TreeWalk walk = new TreeWalk(scope, out);
      if (value == null ? KnownTypes.isForPlumbing(field) : walk.isPlumbing(value)) {
        counts = false;
      } else if (value == null || isKeyable(field, value, scope)) {
        walk.held("", value, field.isAnnotationPresent(ByName.class));
      } else {
        hasMembers = writeClass(value, walk);
        counts = hasMembers;
      }
      fixed = Modifier.isFinal(field.getModifiers()) && !mayBeUnassigned(field, value);
    } catch (VirtualMachineError e) {
      throw e;
    } catch (Error e) {
      // Its class cannot be initialized in this JVM, so the function cannot read it either.
      out.tag(Tag.LEFT_OUT);
      fixed = true;
    } catch (Refusal refusal) {
      if (isComposedOnce(field, value)) {
        return new Reading(
            field, owner, value, false, NOTHING, List.copyOf(types), true, true, scope.functions);
      }
      String label = (owner == null ? "The static field " : "The field ") + nameOf(field);
      scope.distrust(refusal.describe(label, field.getName(), Refusal.Root.SETTING));
      // Results stay in this JVM, where at least assigning another object is noticed.
      out.tag(Tag.LINK).int32(System.identityHashCode(value));
      scope.metVolatile = true;
      fixed = false;
    } finally {
      scope.typesMet = null;
    }
    byte[] bytes = counts ? out.take() : NOTHING;
    return new Reading(
        field,
        owner,
        value,
        hasMembers,
        bytes,
        List.copyOf(types),
        !scope.metVolatile,
        fixed,
        scope.functions);
  }

  /**
   * Whether this is a constant such as {@code Comparator.comparing(Row::name)}. Like a plain
   * lambda, it counts by the code of its initializer.
   */
  private static boolean isComposedOnce(Field field, @Nullable Object value) {
    return Modifier.isFinal(field.getModifiers())
        && value != null
        && Lambdas.isLambda(value.getClass())
        && Jdk.owns(value.getClass());
  }

  /** Writes which code a mutable object brings, or returns false if none that counts. */
  private static boolean writeClass(Object value, TreeWalk walk) {
    Class<?> type = Hierarchy.written(value.getClass());
    if (!Reach.counts(type) || type.isHidden() || type.isArray() || value instanceof Proxy) {
      return false;
    }
    walk.type(type);
    walk.out().tag(Tag.OBJECT).text(ClassNames.of(type));
    return true;
  }

  private static boolean isKeyable(Field field, Object value, Scope scope) {
    if (field.isEnumConstant() && !(value instanceof Keyed)) {
      return false; // A singleton, whose fields count one by one.
    }
    return value instanceof Path
        || (value instanceof DateTimeFormatter && !isConstant(field))
        || value instanceof File
        || value instanceof Keyed
        || Shapes.decoratorOf(value) != null
        || scope.functions.ruleFor(value) != null
        || (Lambdas.isLambda(value.getClass())
            ? value instanceof Serializable
            : Immutables.sizeIfImmutable(value) >= 0);
  }

  /**
   * Its initializer counts as code, so a formatter need not bring the default locale into a key.
   */
  private static boolean isConstant(Field field) {
    return Modifier.isStatic(field.getModifiers()) && Modifier.isFinal(field.getModifiers());
  }

  /** A call made while a class is being initialized sees its later final fields as zero. */
  private static boolean mayBeUnassigned(Field field, @Nullable Object value) {
    return value == null
        || (field.getType().isPrimitive()
            && value.equals(Array.get(Array.newInstance(field.getType(), 1), 0)));
  }
}
