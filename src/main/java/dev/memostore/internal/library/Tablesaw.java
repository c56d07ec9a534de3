package dev.memostore.internal.library;

import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

final class Tablesaw implements Library {
  /** Columns each hold a fixed lambda that compares their own rows. */
  @Override
  public boolean isDerived(Field field) {
    return field.getDeclaringClass().getName().startsWith("tech.tablesaw.")
        && Modifier.isFinal(field.getModifiers())
        && Comparator.class.isAssignableFrom(field.getType())
        && field.getName().toLowerCase(Locale.ROOT).endsWith("comparator");
  }

  @Override
  public boolean isAsInFirstRelease() {
    return true;
  }

  /** In a default parser this is null or not by the order in which classes were initialized. */
  @Override
  public boolean countsAsNull(Field field) {
    return field.getDeclaringClass().getName().equals("tech.tablesaw.columns.AbstractColumnParser")
        && field.getName().equals("columnType");
  }

  /** The columns' lambdas cannot be stored, so a constructor makes them anew. */
  @Override
  public @Nullable Conversion conversionOf(Class<?> type) {
    String home = type.getPackageName();
    boolean isData =
        (home.equals("tech.tablesaw.api") && type.getName().endsWith("Column"))
            || home.equals("tech.tablesaw.columns.strings");
    if (!isData) {
      return null;
    }
    List<Field> fields = new ArrayList<>();
    for (Class<?> level = type; level != null; level = level.getSuperclass()) {
      fields.addAll(List.of(level.getDeclaredFields()));
    }
    fields.removeIf(field -> Modifier.isStatic(field.getModifiers()));
    return fields.removeIf(this::isDerived) ? new OverBlank(type, fields) : null;
  }

  /**
   * By name, the fields in which an object differs from an empty one, whose parser is a constant.
   * That parser knows its column type only if this type was the first that the JVM initialized.
   * Former keys show the difference, so a restored column gets a parser like the one that it had.
   */
  private record OverBlank(Class<?> type, List<Field> fields) implements Conversion {
    private static final String PARSER_KNOWS_TYPE = "parser.columnType";

    @Override
    public Object contentOf(Object value) throws ReflectiveOperationException {
      Object blank = blank();
      Map<String, @Nullable Object> content = new TreeMap<>();
      for (Field field : fields) {
        field.setAccessible(true);
        if (field.get(value) != field.get(blank)) {
          content.put(field.getName(), field.get(value));
        } else if (field.getName().equals("parser")) {
          content.put(PARSER_KNOWS_TYPE, knowsItsType(field.get(value)));
        }
      }
      return content;
    }

    @Override
    public Object rebuild(Object content) throws ReflectiveOperationException {
      Object value = blank();
      Map<?, ?> byName = (Map<?, ?>) content;
      for (Field field : fields) {
        field.setAccessible(true);
        if (byName.containsKey(field.getName())) {
          field.set(value, byName.get(field.getName()));
        } else if (field.getName().equals("parser")
            && byName.get(PARSER_KNOWS_TYPE) instanceof Boolean knew
            && knew != knowsItsType(field.get(value))) {
          Object columnType = knew ? type.getMethod("type").invoke(value) : null;
          field.set(
              value,
              field.get(value).getClass().getConstructor(columnTypes()).newInstance(columnType));
        }
      }
      return value;
    }

    private static boolean knowsItsType(Object parser) throws ReflectiveOperationException {
      return parser.getClass().getMethod("columnType").invoke(parser) != null;
    }

    private Class<?> columnTypes() throws ClassNotFoundException {
      return Class.forName("tech.tablesaw.api.ColumnType", true, type.getClassLoader());
    }

    private Object blank() throws ReflectiveOperationException {
      columnTypes(); // First, as when a file is read, so that later columns are as in such a run.
      String name = type.getSimpleName();
      if (name.endsWith("Column")) {
        return type.getMethod("create", String.class).invoke(null, "");
      } else if (name.equals("ShortDictionaryMap") || name.equals("IntDictionaryMap")) {
        Class<?> smallest =
            Class.forName(
                type.getPackageName() + ".ByteDictionaryMap", true, type.getClassLoader());
        return Reflection.construct(type, Reflection.construct(smallest));
      }
      return Reflection.construct(type);
    }
  }
}
