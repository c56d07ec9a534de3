package dev.memostore.internal.dependency;

/** What code is about to do with a path. */
public enum FileAccess {
  /** Reads a file's content, or all that is in a folder. */
  READ,
  /** Reads a file that it may rewrite without changing what it holds, as some databases do. */
  READ_AND_TIDY,
  /** Hands the path to code that may read it or create it. */
  HAND_OVER,
  /** Has handed the path to code that may have read it, unless another use explains that. */
  READ_UNSEEN,
  /** Reads its times. */
  READ_TIMES,
  /** Reads its size. That adds nothing if it reads the content too. */
  READ_SIZE,
  /** Tests whether it exists. */
  TEST,
  /** Reads the names in a folder. */
  LIST,
  /** Creates, overwrites or deletes it. */
  WRITE,
  /** Has just made it, under a name of its own. */
  CREATED,
  /** Makes a folder, which others may fill. */
  CREATE_FOLDER,
  /** Adds to a file, which others may add to as well. */
  APPEND,
  /** The same, for a file that nobody would miss. */
  LOG,
  /** Whatever it has done with the file, that is of no lasting concern. */
  DISCARD
}
