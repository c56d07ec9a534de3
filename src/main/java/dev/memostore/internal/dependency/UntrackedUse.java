package dev.memostore.internal.dependency;

import java.nio.file.Path;

/**
 * Something that a function uses and that no record can vouch for.
 *
 * @param what the thing and the place, such as "the network at Rates.fetch(Rates.java:23)"
 * @param fix a whole sentence
 */
public record UntrackedUse(String what, String fix) {
  public static final String SET_TTL_OR_VERSION =
      "Give the function a ttl, or a version that changes when the data does.";

  /** Part of the format: it tells an append from an input. */
  private static final String APPENDS = "what it appends to ";

  /** Part of the format: it starts what differs from caller to caller, such as the current user. */
  public static final String OF_CALLER = "its caller's ";

  public static UntrackedUse ofAppendingTo(Path file) {
    return new UntrackedUse(
        APPENDS + file,
        "Return the rows, and write them outside the function. If the file is only a log, name it in ignoreFiles(...).");
  }

  /** Whether it is an effect that a hit skips. */
  public boolean isAppend() {
    return what.startsWith(APPENDS);
  }

  /** Whether a ttl or a version answers for it, as they do for data that changes with time. */
  public boolean isAnswerable() {
    return !isAppend() && !what.startsWith(OF_CALLER);
  }
}
