package dev.memostore.internal.function;

import dev.memostore.MemoException;
import dev.memostore.Sharing;
import dev.memostore.internal.text.Durations;
import java.io.Serializable;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The options of one function, from a builder or an annotation. No limit is the greatest long.
 *
 * @param threshold null for the store's
 */
public record FunctionOptions(
    String name,
    @Nullable Duration threshold,
    long ttlMillis,
    String version,
    boolean trackCode,
    boolean ignoreState,
    long maxEntries,
    long maxUses,
    Sharing sharing,
    Shape shape,
    boolean restoresOutputs)
    implements Serializable {
  /** What the body is. */
  public enum Shape {
    VALUE,
    LOOP,
    STREAM
  }

  public static final long NO_LIMIT = Long.MAX_VALUE;
  private static final int LONGEST_NAME = 200;

  /** For a lambda that is given no name. */
  public static final FunctionOptions UNNAMED =
      new FunctionOptions(
          "",
          null,
          NO_LIMIT,
          "",
          true,
          false,
          NO_LIMIT,
          NO_LIMIT,
          Sharing.COPY,
          Shape.VALUE,
          false);

  public FunctionOptions withName(String name) {
    if (name.isBlank() || name.length() > LONGEST_NAME) {
      throw new MemoException(
          "The function's name is "
              + (name.isBlank() ? "blank" : "too long")
              + ". Give one of 1 to "
              + LONGEST_NAME
              + " characters.");
    }
    return new FunctionOptions(
        name,
        threshold,
        ttlMillis,
        version,
        trackCode,
        ignoreState,
        maxEntries,
        maxUses,
        sharing,
        shape,
        restoresOutputs);
  }

  public FunctionOptions withThreshold(Duration threshold) {
    Durations.notNegative("The threshold of " + name, threshold);
    return new FunctionOptions(
        name,
        threshold,
        ttlMillis,
        version,
        trackCode,
        ignoreState,
        maxEntries,
        maxUses,
        sharing,
        shape,
        restoresOutputs);
  }

  public FunctionOptions withTtl(Duration ttl) {
    long millis = Durations.millis(Durations.notNegative("The ttl of " + name, ttl));
    return new FunctionOptions(
        name,
        threshold,
        millis,
        version,
        trackCode,
        ignoreState,
        maxEntries,
        maxUses,
        sharing,
        shape,
        restoresOutputs);
  }

  public FunctionOptions withVersion(String version) {
    Objects.requireNonNull(version, "version");
    return new FunctionOptions(
        name,
        threshold,
        ttlMillis,
        version,
        trackCode,
        ignoreState,
        maxEntries,
        maxUses,
        sharing,
        shape,
        restoresOutputs);
  }

  public FunctionOptions withTrackCode(boolean trackCode) {
    return new FunctionOptions(
        name,
        threshold,
        ttlMillis,
        version,
        trackCode,
        ignoreState,
        maxEntries,
        maxUses,
        sharing,
        shape,
        restoresOutputs);
  }

  public FunctionOptions withIgnoreState(boolean ignoreState) {
    return new FunctionOptions(
        name,
        threshold,
        ttlMillis,
        version,
        trackCode,
        ignoreState,
        maxEntries,
        maxUses,
        sharing,
        shape,
        restoresOutputs);
  }

  public FunctionOptions withMaxEntries(long maxEntries) {
    checkNotNegative("maxEntries", maxEntries);
    return new FunctionOptions(
        name,
        threshold,
        ttlMillis,
        version,
        trackCode,
        ignoreState,
        maxEntries,
        maxUses,
        sharing,
        shape,
        restoresOutputs);
  }

  public FunctionOptions withMaxUses(long maxUses) {
    checkNotNegative("maxUses", maxUses);
    return new FunctionOptions(
        name,
        threshold,
        ttlMillis,
        version,
        trackCode,
        ignoreState,
        maxEntries,
        maxUses,
        sharing,
        shape,
        restoresOutputs);
  }

  public FunctionOptions withSharing(Sharing sharing) {
    Objects.requireNonNull(sharing, "sharing");
    return new FunctionOptions(
        name,
        threshold,
        ttlMillis,
        version,
        trackCode,
        ignoreState,
        maxEntries,
        maxUses,
        sharing,
        shape,
        restoresOutputs);
  }

  public FunctionOptions restoringOutputs() {
    return new FunctionOptions(
        name,
        threshold,
        ttlMillis,
        version,
        trackCode,
        ignoreState,
        maxEntries,
        maxUses,
        sharing,
        shape,
        true);
  }

  /** A step may change its state, so no two calls can share one. */
  public FunctionOptions asLoop() {
    return new FunctionOptions(
        name,
        threshold,
        ttlMillis,
        version,
        trackCode,
        ignoreState,
        maxEntries,
        maxUses,
        Sharing.COPY,
        Shape.LOOP,
        restoresOutputs);
  }

  /** A stream is never in memory. */
  public FunctionOptions asStream() {
    return new FunctionOptions(
        name,
        threshold,
        ttlMillis,
        version,
        trackCode,
        ignoreState,
        0,
        maxUses,
        Sharing.COPY,
        Shape.STREAM,
        restoresOutputs);
  }

  /**
   * Ends the function's identity, so that each stored form has keys of its own. This is part of the
   * format.
   */
  public String formInKey() {
    String form = shape == Shape.VALUE ? "" : shape == Shape.LOOP ? "\0loop" : "\0stream";
    return restoresOutputs ? form + "\0outputs" : form;
  }

  private void checkNotNegative(String option, long value) {
    if (value < 0) {
      throw new MemoException(
          "The " + option + " of " + name + " is negative (" + value + "). Give zero or more.");
    }
  }

  /** Equal for equal options, without the start-up cost of a record's generated methods. */
  public List<@Nullable Object> values() {
    return Arrays.asList(
        name,
        threshold,
        ttlMillis,
        version,
        trackCode,
        ignoreState,
        maxEntries,
        maxUses,
        sharing.name(),
        shape.name(),
        restoresOutputs);
  }
}
