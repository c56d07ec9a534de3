package dev.memostore.internal.key;

/**
 * The first byte of every value in a key. These numbers, and what follows each, are a stored
 * format: changing one discards every user's results.
 *
 * <p>A value is a scalar or a composite. A scalar is its tag and its little-endian bits. A
 * composite has a body, which starts with a tag of its own and holds further values. A short body
 * is written in place and a long one is replaced by its SHA-1, so a value has the same bytes
 * wherever it occurs and a shared one is read once. {@code List.of(3, "a")} is:
 *
 * <pre>
 * INLINE 10  LIST 2  INT 03 00 00 00  STRING 1 'a'
 * </pre>
 *
 * Counts are unsigned base-128 numbers, low group first; text is a count and one such number for
 * each UTF-16 unit.
 */
final class Tag {
  // Scalars.
  static final int NULL = 0;
  static final int BOOLEAN = 1;
  static final int BYTE = 2;
  static final int SHORT = 3;
  static final int CHAR = 4;
  static final int INT = 5;
  static final int LONG = 6;
  static final int FLOAT = 7;
  static final int DOUBLE = 8;
  static final int STRING = 9;
  static final int LEFT_OUT = 10;

  // How a composite is written.
  static final int INLINE = 16;
  static final int DIGEST = 17;
  static final int GRAPH = 18;
  static final int LINK = 19;
  static final int BAG = 20;
  static final int END = 21;
  static final int SELF = 22;

  // The bodies of composites.
  static final int ARRAY = 32;
  static final int LIST = 33;
  static final int SET = 34;
  static final int QUEUE = 35;
  static final int COLLECTION = 36;
  static final int MAP = 37;
  static final int PAIR = 38;
  static final int OBJECT = 39;
  static final int FIELD = 40;
  static final int ENUM = 41;
  static final int KEYED = 42;
  static final int KEY_FUNCTION = 43;
  static final int JDK_VALUE = 44;
  static final int SERIAL_FORM = 45;
  static final int PATH = 46;
  static final int FILE = 47;
  static final int LAMBDA = 48;
  static final int METHOD_REFERENCE = 49;
  static final int PROXY = 50;
  static final int DECORATOR = 51;
  static final int RECEIVER = 52;
  static final int WRITTEN = 53;
  static final int REPLACED = 54;
  static final int BYTES = 55;

  // The sections of a call.
  static final int NO_STATE = 64;
  static final int GIVEN_KEY = 65;
  static final int CAPTURED = 66;

  private Tag() {}
}
