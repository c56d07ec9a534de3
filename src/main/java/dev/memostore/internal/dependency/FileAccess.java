package dev.memostore.internal.dependency;

/** What code is about to do with a path. */
public enum FileAccess {
  /** Reads a file's content, or all that is in a folder. */
  READ,
  /** Reads a file that it may rewrite without changing what it holds, as some databases do. */
  READ_AND_TIDY,
  /** Hands the path to code that may read it or create it. */
  HAND_OVER,
  /** Reads its times. */
  READ_TIMES,
  /** Tests whether it exists. */
  TEST,
  /** Reads the names in a folder. */
  LIST,
  /** Creates, overwrites or deletes it. */
  WRITE
}
