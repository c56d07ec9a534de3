package dev.memostore.internal.key.encoding;

import java.lang.reflect.Field;
import java.util.Collection;

/**
 * Puts into words the steps, as {@link ValueSink} describes them, that lead to a part of a value.
 */
public final class FieldPaths {
  private static final int STEPS_SHOWN = 12;

  private FieldPaths() {}

  /** Such as ".orders[3].customer". */
  public static String of(Collection<Object> steps) {
    StringBuilder path = new StringBuilder();
    int index = 0;
    for (Object step : steps) {
      if (index < STEPS_SHOWN / 2 || index >= steps.size() - STEPS_SHOWN / 2) {
        path.append(show(step));
      } else if (index == STEPS_SHOWN / 2) {
        path.append(" ... ");
      }
      index++;
    }
    return path.toString();
  }

  private static String show(Object step) {
    if (step instanceof Field field) {
      String name = field.getName();
      if (name.startsWith("this$")) {
        return "." + field.getType().getSimpleName() + ".this";
      }
      return "." + (name.startsWith("val$") ? name.substring(4) : name);
    } else if (step instanceof MapEntry pair) {
      Object key = pair.key;
      boolean brief =
          key instanceof Integer
              || key instanceof Long
              || key instanceof Enum<?>
              || (key instanceof String text && text.length() <= 40);
      return brief ? "[" + key + "]" : "[*]";
    }
    return step instanceof Integer ? "[" + step + "]" : step.toString();
  }
}
