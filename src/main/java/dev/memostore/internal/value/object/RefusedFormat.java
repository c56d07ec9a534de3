package dev.memostore.internal.value.object;

import dev.memostore.internal.reflect.Jdk;
import dev.memostore.internal.value.format.RefusedValueException;
import dev.memostore.internal.value.format.ValueFormat;
import dev.memostore.internal.value.format.ValueReader;
import dev.memostore.internal.value.format.ValueWriter;
import java.lang.reflect.Proxy;
import java.util.Enumeration;
import java.util.EventObject;
import java.util.Iterator;
import java.util.Spliterator;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;
import java.util.stream.BaseStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A class whose objects cannot be stored, and why. The words are those of a {@link
 * RefusedValueException}.
 */
public record RefusedFormat(String problem, @Nullable String fix) implements ValueFormat {
  private static final String CONTENT = "Return its content instead";

  /** For things that are running, or used up by reading; null for any other class. */
  public static @Nullable RefusedFormat ifLive(Class<?> type) {
    if (Future.class.isAssignableFrom(type) || CompletionStage.class.isAssignableFrom(type)) {
      return new RefusedFormat("", "Return its value instead");
    }
    if (BaseStream.class.isAssignableFrom(type)) {
      return new RefusedFormat(
          "",
          Stream.class.isAssignableFrom(type)
              ? "Return its toList() instead, or memoize the stream itself with store.named(...).stream(...)"
              : "Return its toArray() instead");
    }
    if (AutoCloseable.class.isAssignableFrom(type)
        || Iterator.class.isAssignableFrom(type)
        || Spliterator.class.isAssignableFrom(type)
        || Enumeration.class.isAssignableFrom(type)) {
      return new RefusedFormat("", CONTENT);
    }
    if (Thread.class.isAssignableFrom(type)
        || Executor.class.isAssignableFrom(type)
        || ClassLoader.class.isAssignableFrom(type)
        || EventObject.class.isAssignableFrom(type)) {
      return new RefusedFormat("", "Leave it out of the result");
    }
    return Proxy.isProxyClass(type) ? new RefusedFormat(", a dynamic proxy", CONTENT) : null;
  }

  public static RefusedFormat opaqueLambda() {
    return new RefusedFormat(
        " that is not Serializable", "Make it Serializable, or use a named class");
  }

  /** {@code owner} is the class, or the superclass, whose fields are out of reach. */
  public static RefusedFormat closed(Class<?> type, Class<?> owner) {
    if (Jdk.owns(owner)) {
      String part = type == owner ? "" : " that extends " + owner.getName();
      return new RefusedFormat(part + ", whose state the JDK hides", CONTENT);
    }
    String module = owner.getModule().getName();
    String name = owner.getPackageName();
    String fix =
        RefusedFormat.class.getModule().isNamed()
            ? "Add \"opens " + name + " to dev.memostore;\" to its module-info.java"
            : "Run with --add-opens " + module + "/" + name + "=ALL-UNNAMED";
    return new RefusedFormat(
        ", and the module " + module + " does not open " + name + " to dev.memostore", fix);
  }

  @Override
  public void write(ValueWriter writer, Object value) {
    throw new RefusedValueException(problem, fix);
  }

  @Override
  public Object read(ValueReader reader) {
    throw new RefusedValueException(problem, fix);
  }
}
