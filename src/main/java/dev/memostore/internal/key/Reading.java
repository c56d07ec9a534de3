package dev.memostore.internal.key;

import java.lang.reflect.Field;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** What a static setting held when it was read, and how that is written in a key. */
final class Reading {
  final Field field;

  /** Null for a static field, and otherwise an object that a static field leads to. */
  final @Nullable Object owner;

  final @Nullable Object value;

  /** Whether the value is a mutable object of the user's, whose fields may be settings too. */
  final boolean hasMembers;

  /** Its name and value, or nothing if it does not count. */
  final byte[] bytes;

  /** The classes in the value. */
  final List<Class<?>> types;

  /** Whether the same value always gives the same bytes: it holds no file, lambda or the like. */
  final boolean repeatable;

  /** Whether the field will never hold anything else. */
  final boolean fixed;

  final KeyFunctions functions;

  Reading(
      Field field,
      @Nullable Object owner,
      @Nullable Object value,
      boolean hasMembers,
      byte[] bytes,
      List<Class<?>> types,
      boolean repeatable,
      boolean fixed,
      KeyFunctions functions) {
    this.field = field;
    this.owner = owner;
    this.value = value;
    this.hasMembers = hasMembers;
    this.bytes = bytes;
    this.types = types;
    this.repeatable = repeatable;
    this.fixed = fixed;
    this.functions = functions;
  }

  @SuppressWarnings("ReferenceEquality") // No user's equals may run.
  boolean isOfSameField(Reading other) {
    return field.equals(other.field) && owner == other.owner;
  }

  /** Whether the bytes are still right. */
  boolean holds() {
    if (!repeatable || fixed) {
      return repeatable;
    }
    Object now = Access.read(field, owner);
    return field.getType().isPrimitive() ? Objects.equals(now, value) : now == value;
  }
}
