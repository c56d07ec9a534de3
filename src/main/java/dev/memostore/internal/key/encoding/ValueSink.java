package dev.memostore.internal.key.encoding;

import dev.memostore.internal.code.Code;
import dev.memostore.internal.key.Decorator;
import dev.memostore.internal.library.Language;
import java.lang.reflect.Field;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Receives the body of one object. A step says how a part is reached from that object, for
 * messages: a {@code Field}, an {@code Integer} index, a {@link MapEntry} for its value, or text to
 * show as it is.
 */
public interface ValueSink {
  /** Where the object's own bytes go. */
  KeyEncoder out();

  /** A value inside the object. */
  void part(Object step, @Nullable Object value);

  /** A value at an index of a sequence. */
  void element(int index, @Nullable Object value);

  /** A value in a field or captured variable, where counters are plumbing. */
  void held(Object step, @Nullable Object value, boolean byName);

  /** Whether a number in a field may go straight to {@link #out}, without {@link #held}. */
  boolean takesBareNumbers();

  /**
   * Ask this before leaving out something that the first release counted. It notes that the call
   * has a former key, and is true while that key is being written.
   */
  boolean takesFormerContent();

  /** The value counts by something that the first release left out, so no former key may serve. */
  void hasNoFormerKey();

  /** Values whose order does not matter. */
  void bag(Object[] members);

  /** The {@code this} of some code, of which only the fields that it reads count. */
  void receiver(Object step, Object value, Code code);

  /** Whether this is the function's own {@code this}, whose fields are in the key already. */
  boolean isSelf(Object value);

  /** Whether the class is in a jar, and by another author than the function. */
  boolean isThirdParty(Class<?> type);

  /** Whether paths count by name alone here. */
  boolean isByName();

  /** The same object may be written differently next time. */
  void changeable();

  /** Whether the function has a ttl or a version, which answers for what cannot be seen. */
  boolean acceptsUnseen();

  /**
   * The value stands for data that cannot be seen. Refuses it, unless that is accepted or it is a
   * setting.
   */
  void unseen(String problem);

  /** Warns once that a client of this kind counts by no address, unless there is a version. */
  void unknownServer(String kind);

  /** Warns once, unless the unseen is accepted. The text continues "The function f ...". */
  void warn(String problemAndFix);

  /** Calls can be dispatched to this class. */
  void type(Class<?> type);

  /** Any member of this class can be used, by reflection. */
  void wholeType(Class<?> type);

  /** This code can be called. */
  void code(Code code);

  /** This code can be called, with these values as its first operands. */
  void closure(Code code, List<@Nullable Object> captured);

  /** What a lazy value counts by in place of its content. Null if it counts by that. */
  @Nullable Object recipeOf(@Nullable Object holder, Language.Lazy lazy);

  /** Writes what tells this code from any other. */
  void fingerprint(Code code);

  /** Writes a path's name, and has its content counted unless it is keyed by name. */
  void path(Path path);

  /** Writes the object behind a wrapping proxy that has these interfaces. */
  void wrapped(Object target, Class<?>[] interfaces);

  /** Writes a reference to what is behind a decorator. */
  void decorator(Decorator decorator);

  /** Whether this field of the code's {@code this} may be read. */
  boolean reads(Code code, Field field);
}
