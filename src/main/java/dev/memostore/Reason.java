package dev.memostore;

/** Why a call hit, why it missed, or why its result was not stored. Later versions may add more. */
public enum Reason {
  /** The result is in this store's memory tier. */
  IN_MEMORY,
  /** The result is on the local disk. */
  ON_DISK,
  /** The result is on the shared server. */
  ON_REMOTE,

  /** Nothing is known of a call with this state and these arguments. */
  NEW_ARGUMENTS,
  /** The same call was stored under other code. */
  CODE_CHANGED,
  /** The same call was stored under another {@code version}. */
  VERSION_CHANGED,
  /**
   * The same call was stored while a static field, system property or environment variable that it
   * reads had another value. The default time zone, locale and charset count as such settings.
   */
  SETTING_CHANGED,
  /** A file that the call receives or depends on has changed. */
  FILE_CHANGED,
  /** An output is no longer as the job left it. */
  OUTPUT_CHANGED,
  /** The result is past its {@code ttl}, {@code maxAge} or {@code maxUses}. */
  EXPIRED,
  /** The stored result is damaged or forged, or its classes have changed shape. */
  UNREADABLE,
  /** The caller, or the mode of the run, asked for a new result. */
  REFRESHED,
  /** The call would have hit, and the audit picked it to compute again. */
  AUDITED,

  /** The computation did not take longer than the threshold. */
  TOO_QUICK,
  /** The result cannot be serialized so that a hit would behave like it. */
  NOT_STORABLE,
  /** The result is larger than the store's limit. */
  TOO_LARGE,
  /** An argument, the state or an input file changed during the computation. */
  KEY_CHANGED,
  /** The {@code keepIf} condition rejected the result, new or kept. */
  REJECTED,
  /** The entry was cleared or invalidated during the computation. */
  CLEARED,
  /** The function's class files cannot be read, or are no longer the code that runs. */
  CODE_UNTRACKED,
  /** The store is read-only. */
  READ_ONLY,
  /** The store could not write, for example because the disk is full. */
  STORE_FAULT,
  /** The call was not memoized: by {@code bypass}, by {@code when}, or by the mode of the run. */
  BYPASSED,

  /** The agent did not observe the computation, or not to its end. */
  UNOBSERVED
}
