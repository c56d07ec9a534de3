package dev.memostore.internal.agent;

/**
 * What woven code and the library can ask of the agent, besides reporting an {@link Event}. Each
 * names its operands.
 */
public enum Hook {
  /** Until {@link #UNMUTE}, the thread works for a class loader, a logger or the store. */
  MUTE,
  UNMUTE,
  /** Event, subject: reports it and mutes, since the rest is the JDK's way of doing it. */
  REPORT_AND_MUTE,
  /** Name, whether it appends. */
  OPEN_OUTPUT_STREAM,
  /** Name, mode. */
  OPEN_RANDOM_ACCESS,
  /** Path, options. */
  OPEN_CHANNEL,
  /** The {@code JarURLConnection}. Mutes. */
  OPEN_JAR_URL,
  /** The attributes, their path. */
  ATTRIBUTES_READ,
  /** Event, attributes. */
  USE_ATTRIBUTES,
  /** Event, any {@code Properties}, key. */
  USE_PROPERTIES,
  /** Answers what a task that is made now has to carry; null for nothing. */
  CAPTURE,
  /** What a task carries. */
  ENTER_TASK,
  LEAVE_TASK,
  /** A task that has no field to carry things in. */
  SUBMIT,
  /** The thread. */
  START_THREAD,
  /** What a pool's thread runs next; null between tasks. */
  NEXT_TASK,
  /** A blocking queue. */
  MAKE_QUEUE,
  /** Queue, element. */
  PUT_IN_QUEUE,
  /** The element, or null. */
  TAKE_FROM_QUEUE,
  /** A {@code JarFile}. */
  READ_JAR_ENTRY,
  /** Loader, a {@code ByteBuffer} or an array, protection domain, offset, length. */
  DEFINE_CLASS,
  /** The lambda's class, and how it was made. */
  DEFINE_LAMBDA,
  /** The mark from before an initialization, its object or null, its place. */
  INITIALIZED,
  /** An object that may have initialized a field earlier. */
  USE_OBJECT,
  /** Lookup, method, receiver, arguments. Answers the result, or these operands to go on. */
  CALL_MEMOIZED,

  /** The library's {@link #VERSION}, the thread-local slot of its computations, its listener. */
  CONNECT,
  /** Answers whether observation is on. */
  IS_OBSERVING,
  /** Sets how deep the thread is in muted code, and answers how deep it was. */
  SWAP_MUTING,
  /** The slot. Answers the computation that started this thread. */
  INHERITED,
  /** Answers the methods, as "a/B.name(desc)", that have read something into static fields. */
  INITIALIZING_PLACES,
  /** Such a place. Answers a list of: event, subject, whether that has changed since. */
  READS_OF_PLACE,
  /** Event, subject: something that a hit stands for, and an initializer may be keeping. */
  NOTE,
  /** A class from a directory. Answers its class file. */
  LOADED_BYTES,
  /** A class from a jar. Answers the {@code JarFile} that its loader has open. */
  LOADED_JAR,
  /** A lambda's class. Answers the operands of {@link #DEFINE_LAMBDA}. */
  LAMBDA_ORIGIN,
  /** A class. Answers a lookup with full access to it. */
  LOOKUP_IN;

  /** Changes with these constants, the events, or their operands. */
  public static final int VERSION = 1;

  /** The class that the agent adds to the JDK, where every loader and module can see it. */
  public static final String BRIDGE = "java.lang.$MemostoreBridge";

  /** The numbers below this are events. */
  public static final int FIRST_NUMBER = 64;

  /** The same in every version, so that a library can find out that it does not fit. */
  public static final int CONNECT_NUMBER = -1;

  @SuppressWarnings("EnumOrdinal") // The other side has its own copy of this class.
  public int number() {
    return this == CONNECT ? CONNECT_NUMBER : FIRST_NUMBER + ordinal();
  }
}
