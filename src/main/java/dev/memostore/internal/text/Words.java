package dev.memostore.internal.text;

import java.lang.reflect.TypeVariable;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** Constants and lists as words. */
public final class Words {
  private Words() {}

  /** {@code TOO_QUICK} is "too quick". */
  public static String of(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT).replace('_', ' ');
  }

  /** "a, b and 3 more". */
  public static String list(List<String> items, int most) {
    String named = String.join(", ", items.subList(0, Math.min(most, items.size())));
    return items.size() > most ? named + " and " + (items.size() - most) + " more" : named;
  }

  /** The advice for a lambda of this interface, without its stop. A raw type would not compile. */
  public static String castToSerializable(Class<?> implemented) {
    List<String> parameters =
        Stream.of(implemented.getTypeParameters()).map(TypeVariable::getName).toList();
    String type = implemented.getSimpleName();
    String own = "";
    if (!parameters.isEmpty()) {
      type += "<" + String.join(", ", parameters) + ">";
      own =
          ", with your own "
              + (parameters.size() == 1 ? "type" : "types")
              + " for "
              + String.join(" and ", parameters);
    }
    return "Cast it to (" + type + " & Serializable) where it is written" + own;
  }
}
