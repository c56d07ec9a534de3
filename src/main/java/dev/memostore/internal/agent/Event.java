package dev.memostore.internal.agent;

import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * What the agent reports, just before it happens. A file is a {@code Path}, a {@code File} or its
 * name.
 */
public enum Event {
  READ,
  /** Of a file, or of all in a folder, to another name. */
  MOVE,
  /** Of a file, or of all in a folder, by a memoized call that was a hit. */
  DEPEND_ON,
  /** Of whether a path exists, and what it is. */
  TEST,
  LIST,
  READ_SIZE,
  READ_TIME,
  /** Creates, overwrites or deletes a file. */
  WRITE,
  /** Has just made a temporary file. */
  CREATED,
  APPEND,
  /** Opens a file for reading and writing. */
  UPDATE,
  CREATE_IF_MISSING,
  CREATE_DIRECTORY,
  DELETE_ON_EXIT,
  LOAD_NATIVE_CODE,
  READ_PROPERTY,
  SET_PROPERTY,
  READ_VARIABLE,
  /** Goes through all variables or all properties. The subject says which. */
  READ_ALL,
  READ_RESOURCE,
  /** Stands for the reads of an initializer that made more than can be remembered. */
  TOO_MANY,
  /** The subject is empty: an address may be a secret. */
  USE_NETWORK,
  /** The subject is the {@code ProcessBuilder}. */
  START_PROCESS,
  /** The subject is a JDBC URL. */
  OPEN_DATABASE,
  /** Uses what was initialized earlier. The subject is as from {@link Hook#READS_OF_PLACE}. */
  REUSE;

  private static final Event[] ALL = values();

  public boolean changesAFile() {
    return this == WRITE
        || this == MOVE
        || this == APPEND
        || this == UPDATE
        || this == CREATE_IF_MISSING
        || this == CREATE_DIRECTORY;
  }

  @SuppressWarnings("EnumOrdinal") // The other side has its own copy of this class.
  public int number() {
    return ordinal();
  }

  public static Event of(@Nullable Object number) {
    return ALL[(Integer) Objects.requireNonNull(number)];
  }
}
