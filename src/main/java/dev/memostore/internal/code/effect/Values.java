package dev.memostore.internal.code.effect;

import dev.memostore.internal.library.Libraries;
import dev.memostore.internal.reflect.Jdk;
import java.io.File;
import java.net.URI;
import java.net.URL;
import java.nio.file.Path;
import java.time.Clock;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.Locale;
import java.util.Set;
import java.util.UUID;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.tree.AbstractInsnNode;

/**
 * What the analysis knows of a value. It is a plain value (a string, number, path or the like), or
 * one of the types here. A name that is only partly known is a string or path with a hole in it, so
 * that the JDK's own methods can join and split it.
 */
final class Values {
  /** Past this many values for one operand, the rest are unknown. */
  static final int MOST = 10_000;

  /** Longer text is data and no name, and working on it would repeat the job. */
  private static final int LONGEST_TEXT = 8_192;

  private static final Pattern HOLE = Pattern.compile("\\{#\\d#}");

  /** Text that the code computes. */
  static final String COMPUTED = "{#1#}";

  /** The name of any entry of a folder that the code lists. */
  static final String LISTED = "{#2#}";

  /** What is left of {@link #EXEMPT} in its parent or its file name. */
  static final String EXEMPT_NAME = "{#3#}";

  /** A path that the user has excluded, or that is temporary or tracked by other means. */
  static final String EXEMPT = EXEMPT_NAME + "/" + EXEMPT_NAME;

  /** Some path that was made elsewhere in the code, or is in the key. Its siblings are computed. */
  static final String SOME_PATH = COMPUTED + "/{#4#}";

  enum Marker {
    UNKNOWN,
    /** What the user has marked as not counting by content. */
    EXCLUDED
  }

  static final Set<Object> UNKNOWN = Set.of(Marker.UNKNOWN);
  static final Set<Object> EXCLUDED = Set.of(Marker.EXCLUDED);

  /** An object that exists before the call. No {@code equals} of the user's runs. */
  record Given(Object object) {
    @Override
    @SuppressWarnings("ReferenceEquality")
    public boolean equals(Object other) {
      return other instanceof Given that && object == that.object;
    }

    @Override
    public int hashCode() {
      return System.identityHashCode(object);
    }
  }

  /** An object, array or lambda that this instruction will make. */
  record Created(Routine in, AbstractInsnNode insn, @Nullable Frame frame) {}

  /** A collection, stream or optional, by its members. */
  record Bag(Set<Object> members) {}

  /** The entries of a map. */
  record Pair(Set<Object> keys, Set<Object> values) {}

  /** The call that a method is running for; without one, it may be any. */
  record Frame(Invocation call, @Nullable Frame caller, int depth) {
    private static final int DEEPEST = 3;

    static @Nullable Frame of(Invocation call, @Nullable Frame caller) {
      int depth = caller == null ? 1 : caller.depth + 1;
      return depth > DEEPEST ? null : new Frame(call, caller, depth);
    }
  }

  private Values() {}

  /** Null is no value: it names nothing. */
  static Set<Object> of(@Nullable Object object) {
    if (object == null) {
      return Set.of();
    }
    if (object instanceof String text && text.length() > LONGEST_TEXT) {
      return UNKNOWN;
    }
    return Set.of(
        isPlain(object) || object instanceof Marker
            ? object
            : new Given(Libraries.behindProxies(object)));
  }

  /** Whether it is immutable, and using it runs only the JDK's code. */
  static boolean isPlain(Object value) {
    Class<?> type = value.getClass();
    if (value instanceof Marker) {
      return false;
    } else if (value instanceof Enum<?>) {
      return printsItsName(type);
    }
    return Jdk.owns(type)
        && (value instanceof String
            || value instanceof Path
            || value instanceof File
            || value instanceof Boolean
            || value instanceof Character
            || value instanceof Locale
            || value instanceof UUID
            || (value instanceof Number && type.getPackageName().equals("java.lang"))
            || (type.getPackageName().startsWith("java.time")
                && !(value instanceof Clock)
                && !type.getName().endsWith("Builder")));
  }

  private static boolean printsItsName(Class<?> constant) {
    try {
      return Jdk.owns(constant.getMethod("toString").getDeclaringClass());
    } catch (NoSuchMethodException | LinkageError e) {
      return false;
    }
  }

  static boolean hasHole(Object value) {
    return (value instanceof String || value instanceof Path || value instanceof File)
        && HOLE.matcher(value.toString()).find();
  }

  static String withHolesAs(String word, String text) {
    return HOLE.matcher(text).replaceAll(word);
  }

  /** The value as text, with a hole where it is not known. */
  static String textOf(Object value) {
    if (value instanceof Given given
        && (given.object() instanceof URI || given.object() instanceof URL)) {
      return given.object().toString();
    }
    return isPlain(value) ? value.toString() : value == Marker.EXCLUDED ? EXEMPT : COMPUTED;
  }

  static Set<Object> flatMap(Collection<?> values, Function<Object, Set<Object>> each) {
    Set<Object> all = new LinkedHashSet<>();
    for (Object value : values) {
      all.addAll(each.apply(value));
      if (all.size() > MOST) {
        return UNKNOWN;
      }
    }
    return all;
  }

  static Set<Object> union(Set<Object> one, Set<Object> other) {
    Set<Object> all = new LinkedHashSet<>(one);
    all.addAll(other);
    return all;
  }

  /** What the rules for the JDK's methods may ask about the user's code. */
  interface Source {
    Set<Object> operand(Invocation call, int index, @Nullable Frame frame);

    Set<Object> operand(Routine in, AbstractInsnNode insn, int index, @Nullable Frame frame);

    /** What these lambdas return. */
    Set<Object> resultOf(Set<Object> functions);

    /** The answer to a question that may depend on itself, as far as it is known in this round. */
    Set<Object> solve(Object question, Supplier<Set<Object>> answer);
  }
}
