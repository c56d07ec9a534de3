package dev.memostore.internal.value;

import static org.assertj.core.api.Assertions.assertThat;

import dev.memostore.internal.value.format.ForwardReference;
import java.io.IOException;
import java.util.List;
import java.util.Map;

/**
 * Feeds any bytes to the reader of results. It may refuse them, but not for want of heap, and may
 * hand out nothing unfinished.
 */
public final class RowTablesFuzzTarget {
  private static final ValueCodec CODEC = new ValueCodec(Map.of());
  private static final ClassLoader LOADER = RowTablesFuzzTarget.class.getClassLoader();

  private RowTablesFuzzTarget() {}

  /** Returns whether the bytes were accepted. */
  static boolean feed(byte[] input) {
    try {
      Object value = CODEC.read(input, 0, input.length, LOADER);
      assertThat(
              value instanceof ForwardReference
                  || (value instanceof List<?> rows && ForwardReference.among(rows.toArray())))
          .isFalse();
      return true;
    } catch (IOException refused) {
      if (refused.getCause() instanceof OutOfMemoryError error) {
        throw error;
      }
      return false;
    }
  }

  public static void fuzzerTestOneInput(byte[] input) {
    feed(input);
  }
}
