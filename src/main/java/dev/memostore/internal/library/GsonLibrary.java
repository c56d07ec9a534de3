package dev.memostore.internal.library;

import dev.memostore.internal.reflect.Jdk;
import java.lang.reflect.Field;
import java.util.Arrays;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A {@code Gson} counts by what its builder was told, and a tree by its content. */
final class GsonLibrary implements Library {
  private static final String TREE_MAP = "com.google.gson.internal.LinkedTreeMap";

  /** The caches of a {@code Gson}, and what it builds from the options that it also keeps. */
  private static final Set<String> DERIVED =
      Set.of(
          "calls",
          "constructorConstructor",
          "factories",
          "jsonAdapterFactory",
          "threadLocalAdapterResults",
          "typeTokenCache");

  @Override
  public boolean isDerived(Field field) {
    return switch (field.getDeclaringClass().getName()) {
      case "com.google.gson.Gson" ->
          DERIVED.contains(field.getName()) && keepsItsOptions(field.getDeclaringClass());
      case "com.google.gson.reflect.TypeToken" -> field.getName().equals("hashCode");
      default -> false;
    };
  }

  /** Before 2.8.3, only its factories told how a {@code Gson} was configured. */
  private static boolean keepsItsOptions(Class<?> gson) {
    return Arrays.stream(gson.getDeclaredFields())
        .anyMatch(field -> field.getName().equals("builderFactories"));
  }

  @Override
  public boolean countsAsNull(Field field) {
    return field.getDeclaringClass().getName().equals(TREE_MAP)
        && Set.class.isAssignableFrom(field.getType());
  }

  /** Both classes have a {@code writeReplace} that gives an object of another class. */
  @Override
  public @Nullable Conversion conversionOf(Class<?> type) {
    return switch (type.getName()) {
      case TREE_MAP -> new Members(type);
      case "com.google.gson.internal.LazilyParsedNumber" -> new Digits(type);
      default -> null;
    };
  }

  private record Digits(Class<?> type) implements Conversion {
    @Override
    public Object contentOf(Object number) {
      return number.toString();
    }

    @Override
    public Object rebuild(Object text) throws ReflectiveOperationException {
      return Reflection.construct(type, text);
    }
  }

  /** Whether the map takes null, and its keys and values in turn. */
  private record Members(Class<?> type) implements Conversion {
    @Override
    public Object contentOf(Object map) throws ReflectiveOperationException {
      boolean takesNull;
      try {
        takesNull = Boolean.TRUE.equals(Reflection.fields(map, "allowNullValues")[0]);
      } catch (NoSuchFieldException olderGson) {
        takesNull = true;
      }
      return new Object[] {takesNull, Jdk.partsOf(map)};
    }

    @Override
    @SuppressWarnings("unchecked") // It gets only what it held.
    public Object rebuild(Object content) throws ReflectiveOperationException {
      Object[] stored = (Object[]) content;
      Map<Object, Object> map =
          (Map<Object, Object>)
              ((Boolean) stored[0]
                  ? Reflection.construct(type)
                  : Reflection.construct(type, false));
      Object[] parts = (Object[]) stored[1];
      for (int i = 0; i < parts.length; i += 2) {
        map.put(parts[i], parts[i + 1]);
      }
      return map;
    }
  }
}
