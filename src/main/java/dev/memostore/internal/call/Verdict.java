package dev.memostore.internal.call;

import dev.memostore.Explanation;
import dev.memostore.Reason;
import dev.memostore.internal.text.Words;

/** A reason with its particulars. */
record Verdict(Reason reason, String detail) implements Explanation {
  static Verdict of(Reason reason) {
    return new Verdict(reason, "");
  }

  @Override
  public boolean isHit() {
    return reason == Reason.IN_MEMORY || reason == Reason.ON_DISK || reason == Reason.ON_REMOTE;
  }

  String phrase() {
    return Words.of(reason) + (detail.isEmpty() ? "" : ": " + detail);
  }

  @Override
  public String toString() {
    return (isHit() ? "hit, " : "miss, ") + phrase();
  }
}
