package dev.memostore.internal.value.format;

import dev.memostore.internal.reflect.Jdk;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The static final fields that may hold an instance of a class, such as {@code Point.ORIGIN}. Code
 * compares those by identity, so they are stored as a reference to the field.
 */
public final class SingletonFields {
  static final SingletonFields NONE = new SingletonFields();

  private final List<Field> candidates = new ArrayList<>();
  private volatile @Nullable IdentityHashMap<Object, Field> byValue;

  /** The constants of the class, its supertypes, and the classes around and inside it. */
  static SingletonFields near(Class<?> type) {
    SingletonFields constants = new SingletonFields();
    try {
      constants.addNear(type);
    } catch (LinkageError neighbourNeedsAMissingLibrary) {
      // Such a class has never been initialized, so it holds no constant.
    }
    return constants;
  }

  private void addNear(Class<?> type) {
    for (Class<?> c = type; c != null && !Jdk.owns(c); c = c.getSuperclass()) {
      for (Class<?> outer = c; outer != null; outer = outer.getEnclosingClass()) {
        add(outer, type);
      }
      for (Class<?> implemented : c.getInterfaces()) {
        if (!Jdk.owns(implemented)) {
          add(implemented, type);
        }
      }
    }
    for (Class<?> inner : type.getDeclaredClasses()) {
      add(inner, type); // The holder idiom of a lazy singleton.
    }
  }

  /** The constants that one class declares. */
  public static SingletonFields in(Class<?> home, Class<?> type) {
    SingletonFields constants = new SingletonFields();
    constants.add(home, type);
    return constants;
  }

  private void add(Class<?> home, Class<?> type) {
    for (Field field : home.getDeclaredFields()) {
      if (Modifier.isStatic(field.getModifiers())
          && Modifier.isFinal(field.getModifiers())
          && field.getType().isAssignableFrom(type)
          && (!Jdk.owns(home) || Modifier.isPublic(field.getModifiers()))
          && field.trySetAccessible()) {
        candidates.add(field);
      }
    }
  }

  public @Nullable Field holding(Object value) throws IllegalAccessException {
    if (candidates.isEmpty()) {
      return null;
    }
    IdentityHashMap<Object, Field> known = byValue;
    if (known == null) {
      known = new IdentityHashMap<>();
      for (Field field : candidates) {
        known.putIfAbsent(field.get(null), field);
      }
      if (!known.containsKey(null)) { // Null may mean that its class is still being initialized.
        byValue = known;
      }
    }
    return known.get(value);
  }

  public static Object valueOf(Class<?> home, String name) throws ReflectiveOperationException {
    Field field = home.getDeclaredField(name);
    field.setAccessible(true);
    return Objects.requireNonNull(field.get(null), name);
  }
}
