package dev.memostore;

/**
 * Whether a call would hit, and why. Immutable; {@code toString} is one readable line. Only this
 * library implements it.
 */
public interface Explanation {
  /**
   * Tells whether the call would be answered without computing.
   *
   * @return true for a hit
   */
  boolean isHit();

  /**
   * Tells where the result is, or why there is none.
   *
   * @return the reason
   */
  Reason reason();

  /**
   * Gives the particulars, such as the methods or the file that changed.
   *
   * @return text for people, whose wording may change
   */
  String detail();
}
