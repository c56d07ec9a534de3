package dev.memostore.internal.text;

import java.util.Locale;

/** Constants as words. */
public final class Words {
  private Words() {}

  /** {@code TOO_QUICK} is "too quick". */
  public static String of(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT).replace('_', ' ');
  }
}
