package dev.memostore.internal.value.format;

import com.esotericsoftware.kryo.io.Input;
import java.io.IOException;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** What a {@link ValueFormat} may ask of the read that is under way. */
public interface ValueReader {
  Input in();

  ClassLoader loader();

  CycleRepairs cycles();

  /**
   * Reads any object; a {@link ForwardReference} if a cycle leads back to one that is not built
   * yet.
   */
  @Nullable Object readOrPending();

  /** As {@link #read()}, from an input that a user's serializer has put in between. */
  @Nullable Object readFrom(Input in);

  /** Makes the object being read known before its parts are, so that they can refer to it. */
  void announce(Object unfinished);

  /** Whether two objects would be stored alike, whatever their {@code equals} says. */
  boolean sameContent(Object a, Object b);

  @Nullable Object readWithHooks(boolean watchHashes) throws IOException, ClassNotFoundException;

  @Nullable Object readWithUserSerializer(Class<?> registered, Class<?> type);

  /** Reads a part that is needed at once. */
  default @Nullable Object read() {
    Object part = readOrPending();
    if (part instanceof ForwardReference) {
      throw CycleRepairs.unbuildable();
    }
    return part;
  }

  default <T> T read(Class<T> type) {
    return type.cast(Objects.requireNonNull(read()));
  }

  default @Nullable Object readOrPending(String step) {
    try {
      return readOrPending();
    } catch (RefusedValueException refusal) {
      throw refusal.at(step);
    }
  }

  /** Reads a count, and that many parts, of which some may be pending. */
  default @Nullable Object[] readElements() {
    @Nullable Object[] elements = new Object[readLength()];
    for (int i = 0; i < elements.length; i++) {
      try {
        elements[i] = readOrPending();
      } catch (RefusedValueException refusal) {
        throw refusal.at("[" + i + "]");
      }
    }
    return elements;
  }

  default int readLength() {
    Input in = in();
    int length = in.readVarInt(true);
    // Each element takes a byte at least, so a damaged length need not exhaust the heap.
    if (in.getInputStream() == null && length > in.limit() - in.position()) {
      throw new RefusedValueException(" that is cut short", null);
    }
    return length;
  }
}
