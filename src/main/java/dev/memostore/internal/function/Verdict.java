package dev.memostore.internal.function;

import dev.memostore.Explanation;
import dev.memostore.Reason;
import dev.memostore.internal.text.Words;

/** A reason with its particulars. */
public record Verdict(Reason reason, String detail) implements Explanation {
  public static Verdict of(Reason reason) {
    return new Verdict(reason, "");
  }

  @Override
  public boolean isHit() {
    return reason == Reason.IN_MEMORY || reason == Reason.ON_DISK || reason == Reason.ON_REMOTE;
  }

  public String phrase() {
    return Words.of(reason) + (detail.isEmpty() ? "" : ": " + detail);
  }

  @Override
  public String toString() {
    return (isHit() ? "hit, " : "miss, ") + phrase();
  }
}
