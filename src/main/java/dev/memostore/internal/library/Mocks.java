package dev.memostore.internal.library;

import java.lang.ref.WeakReference;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Recognizes Mockito's mocks, which may have the very class and fields of a real object. */
public final class Mocks {
  /** Loaded with the first mock. Asking Mockito before that would make it attach its agent. */
  private static final String HANDLERS = "org.mockito.internal.handler";

  /** A named module defines its packages only when it is asked for them. */
  private static final boolean IS_A_MODULE =
      ModuleLayer.boot().findModule("org.mockito").isPresent();

  private static final Mocks NONE = new Mocks(null);
  private static volatile WeakReference<Mocks> latest = new WeakReference<>(NONE);

  /** {@code Mockito.mockingDetails}; null where there are no mocks. */
  private final @Nullable Method details;

  private Mocks(@Nullable Method details) {
    this.details = details;
  }

  /**
   * The mocks that code of this loader can have made so far. Quick, and loads no class, if there
   * are none.
   */
  @SuppressWarnings("ReferenceEquality")
  public static Mocks seenFrom(@Nullable ClassLoader loader) {
    for (ClassLoader level = loader; level != null; level = level.getParent()) {
      if (level.getDefinedPackage(HANDLERS) != null
          || (IS_A_MODULE && level == ClassLoader.getSystemClassLoader())) {
        Mocks known = latest.get();
        if (known == null
            || known.details == null
            || known.details.getDeclaringClass().getClassLoader() != level) {
          known = load(level);
          latest = new WeakReference<>(known);
        }
        return known;
      }
    }
    return NONE;
  }

  private static Mocks load(ClassLoader loader) {
    try {
      return new Mocks(
          Class.forName("org.mockito.Mockito", false, loader)
              .getMethod("mockingDetails", Object.class));
    } catch (ReflectiveOperationException | LinkageError incomplete) {
      return NONE;
    }
  }

  /** True for a spy too. */
  public boolean isMock(Object value) {
    // Mockito takes a Class for a mock while its static methods are mocked.
    return details != null && !(value instanceof Class<?>) && (Boolean) ask(value, "isMock");
  }

  /** Numbers that tell this mock, as it is stubbed now, from any other in this JVM. */
  public int[] identityOf(Object mock) {
    List<Object> parts = new ArrayList<>((Collection<?>) ask(mock, "getStubbings"));
    parts.add(mock);
    return parts.stream().mapToInt(System::identityHashCode).toArray();
  }

  private Object ask(Object value, String question) {
    Method method = Objects.requireNonNull(details);
    try {
      return method.getReturnType().getMethod(question).invoke(method.invoke(null, value));
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException("Mockito cannot tell whether it is a mock", e);
    }
  }
}
