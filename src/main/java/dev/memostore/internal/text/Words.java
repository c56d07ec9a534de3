package dev.memostore.internal.text;

import java.util.List;
import java.util.Locale;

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
}
