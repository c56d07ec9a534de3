package dev.memostore.internal.library;

import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The calls by which a framework tells who is calling, and for which request. */
public final class CallerContexts {
  private static final Map<String, String> HOLDERS =
      Map.of(
          "org/springframework/security/core/context/SecurityContextHolder", "user",
          "org/springframework/web/context/request/RequestContextHolder", "web request",
          "org/springframework/context/i18n/LocaleContextHolder", "locale or time zone");

  private CallerContexts() {}

  /** What the call reads, or null. The owner is an internal name. */
  public static @Nullable String readBy(String owner, String method) {
    return method.startsWith("get") || method.startsWith("current") ? HOLDERS.get(owner) : null;
  }
}
