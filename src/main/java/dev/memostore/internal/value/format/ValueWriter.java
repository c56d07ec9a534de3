package dev.memostore.internal.value.format;

import com.esotericsoftware.kryo.io.Output;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** What a {@link ValueFormat} may ask of the write that is under way. */
public interface ValueWriter {
  Output out();

  ClassLoader loader();

  ViewOwners viewOwners();

  /** Writes any object, or a reference to it if it has been written before. */
  void write(@Nullable Object part);

  /** As {@link #write(Object)}, to an output that a user's serializer has put in between. */
  void writeTo(Output out, @Nullable Object part);

  /** Writes each element. Those of a map are its keys and values in turn. */
  void writeElements(@Nullable Object[] elements, boolean ofMap);

  /** A hint, for speed alone, that this object will soon be written. */
  void expect(@Nullable Object part);

  /** Refuses a class that the reader would not find under its name. */
  void requireLoadable(Class<?> type);

  void writeWithHooks(Object value, boolean announceEarly) throws IOException;

  void writeWithUserSerializer(Class<?> registered, Object value);

  default void write(@Nullable Object part, String step) {
    try {
      write(part);
    } catch (RefusedValueException refusal) {
      throw refusal.at(step);
    }
  }
}
