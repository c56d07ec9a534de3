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

  public static UntrackedUse ofAppendingTo(Path file) {
    return new UntrackedUse(
        APPENDS + file,
        "Return the rows, and write them outside the function. If the file is only a log, name it in ignoreFiles(...).");
  }

  /** Whether it is an effect that a hit skips. A ttl or a version answers only for inputs. */
  public boolean isAppend() {
    return what.startsWith(APPENDS);
  }
}
