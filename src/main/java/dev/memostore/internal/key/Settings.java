package dev.memostore.internal.key;

import dev.memostore.ByName;
import dev.memostore.Keyed;
import dev.memostore.NotKey;
import dev.memostore.internal.code.Lambdas;
import dev.memostore.internal.code.Reach;
import dev.memostore.internal.value.Immutables;
import java.io.File;
import java.io.Serializable;
import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Reads the static fields that a function's code reads, and decides which of them count. */
final class Settings {
  private static final byte[] NOTHING = {};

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
        readings.add(current(field, signature, scope));
      }
    }
    return readings;
  }

  static String nameOf(Field field) {
    return field.getDeclaringClass().getSimpleName() + "." + field.getName();
  }

  private static Reading current(Field field, Signature signature, Scope scope) {
    Reading reading = signature.readings.get(field);
    if (reading == null || reading.functions != scope.functions || !reading.holds()) {
      reading = read(field, scope);
      if (reading.repeatable) {
        signature.readings.put(field, reading);
      }
    }
    for (Class<?> type : reading.types) {
      scope.type(type);
    }
    return reading;
  }

  private static Reading read(Field field, Scope scope) {
    Encoder out = Encoder.keeping(64);
    out.text(ClassNames.of(field.getDeclaringClass())).text(field.getName());
    Set<Class<?>> types = new HashSet<>();
    scope.typesMet = types;
    scope.metVolatile = false;
    Object value = null;
    boolean fixed;
    boolean counts = true;
    try {
      value = Access.read(Access.open(field, field.getDeclaringClass()), null);
      counts = write(field, value, new TreeWalk(scope, out));
      fixed = Modifier.isFinal(field.getModifiers()) && !mayBeUnassigned(field, value);
    } catch (VirtualMachineError e) {
      throw e;
    } catch (Error e) {
      // Its class cannot be initialized in this JVM, so the function cannot read it either.
      out.tag(Tag.LEFT_OUT);
      fixed = true;
    } catch (Refusal refusal) {
      String label = "The static field " + nameOf(field);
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
        field, value, bytes, List.copyOf(types), !scope.metVolatile, fixed, scope.functions);
  }

  /** Writes the value, or returns false if it does not count. */
  private static boolean write(Field field, @Nullable Object value, TreeWalk walk) {
    if (value == null ? KnownTypes.isForPlumbing(field) : walk.isPlumbing(value)) {
      return false;
    }
    if (value == null || isKeyable(value, walk.scope)) {
      walk.held("", value, field.isAnnotationPresent(ByName.class));
      return true;
    }
    // A mutable object's content is not tracked, but which code it brings is.
    Class<?> type = ClassNames.written(value.getClass());
    if (!Reach.counts(type) || type.isHidden() || type.isArray() || value instanceof Proxy) {
      return false;
    }
    walk.type(type);
    walk.out().tag(Tag.OBJECT).text(ClassNames.of(type));
    return true;
  }

  private static boolean isKeyable(Object value, Scope scope) {
    return value instanceof Path
        || value instanceof File
        || value instanceof Keyed
        || Shapes.decoratorOf(value) != null
        || scope.functions.ruleFor(value) != null
        || (Lambdas.isLambda(value.getClass())
            ? value instanceof Serializable
            : Immutables.sizeIfImmutable(value) >= 0);
  }

  /** A call made while a class is being initialized sees its later final fields as zero. */
  private static boolean mayBeUnassigned(Field field, @Nullable Object value) {
    return value == null
        || (field.getType().isPrimitive()
            && value.equals(Array.get(Array.newInstance(field.getType(), 1), 0)));
  }
}
