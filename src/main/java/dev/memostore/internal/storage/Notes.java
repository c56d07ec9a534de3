package dev.memostore.internal.storage;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.memostore.internal.entry.Key;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.util.Objects;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Small records beside the results: file digests, totals, code versions. A lost note costs time or
 * detail, never a result, so nothing here throws. Without a writable disk they live in memory.
 */
public final class Notes {
  /** The owner of the notes that clearing one function leaves alone. */
  public static final String NO_FUNCTION = "";

  private static final int MOST_IN_MEMORY = 10_000;

  private final @Nullable DiskTier diskTier;
  private final @Nullable Cache<Key, byte[]> unwritten;

  /** A note's bytes, both ways. */
  interface Format<T> {
    T absent();

    T read(DataInputStream in) throws IOException;

    void write(T value, DataOutputStream out) throws IOException;
  }

  public Notes(@Nullable DiskTier diskTier) {
    this.diskTier = diskTier;
    this.unwritten =
        diskTier != null && diskTier.isWritable()
            ? null
            : Caffeine.newBuilder().executor(Runnable::run).maximumSize(MOST_IN_MEMORY).build();
  }

  public byte @Nullable [] get(Key key) {
    byte[] note = unwritten == null ? null : unwritten.getIfPresent(key);
    return note != null || diskTier == null ? note : diskTier.note(key);
  }

  /** Changes a note atomically, where null is no note. Returns whether the change was kept. */
  public boolean update(String function, Key key, UnaryOperator<byte @Nullable []> change) {
    if (unwritten != null) {
      unwritten.asMap().compute(key, (same, old) -> change.apply(old));
      return true;
    }
    try {
      Objects.requireNonNull(diskTier).updateNote(function, key, change);
      return true;
    } catch (IOException e) {
      return false;
    }
  }

  <T> T read(Key key, Format<T> format) {
    return decode(get(key), format);
  }

  <T> boolean update(String function, Key key, Format<T> format, UnaryOperator<T> change) {
    return update(function, key, old -> encode(change.apply(decode(old, format)), format));
  }

  private static <T> T decode(byte @Nullable [] note, Format<T> format) {
    try {
      return note == null
          ? format.absent()
          : format.read(new DataInputStream(new ByteArrayInputStream(note)));
    } catch (IOException | IllegalArgumentException unreadable) {
      return format.absent();
    }
  }

  private static <T> byte @Nullable [] encode(T value, Format<T> format) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try {
      format.write(value, new DataOutputStream(bytes));
      return bytes.toByteArray();
    } catch (IOException unwritable) {
      return null;
    }
  }
}
