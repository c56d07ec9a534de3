package dev.memostore;

import org.jspecify.annotations.Nullable;

/** A class that supplies its own key, in place of its fields. */
public interface Keyed {
  /**
   * Returns what stands for this object in a key. It is called on every memoized call that the
   * object takes part in. Two objects of one class with equal keys share results, so the key must
   * cover all that a function could tell them apart by.
   *
   * @return any value that can itself be keyed, such as a string, a record or a list
   */
  @Nullable Object memoKey();
}
