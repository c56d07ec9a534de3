package dev.memostore.internal.library;

import dev.memostore.internal.library.image.Images;
import dev.memostore.internal.library.language.Kotlin;
import dev.memostore.internal.library.language.Scala;
import dev.memostore.internal.library.spark.Spark;
import dev.memostore.internal.library.spring.Spring;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.util.List;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The known libraries, asked as one. */
public final class Libraries {
  private static final Language KOTLIN = new Kotlin();
  private static final Language SCALA = new Scala();

  public static final List<Library> ALL =
      List.of(
          new Arrow(),
          new CoverageTools(),
          new Fastutil(),
          new GsonLibrary(),
          new Guava(),
          new Images(),
          new Jackson(),
          KOTLIN,
          new Loggers(),
          new Meters(),
          SCALA,
          new SnakeYaml(),
          new Spark(),
          new Spring(),
          new Tablesaw(),
          new WebClients());

  private Libraries() {}

  public static boolean any(Predicate<Library> question) {
    for (Library library : ALL) {
      if (question.test(library)) {
        return true;
      }
    }
    return false;
  }

  /** The first answer that is not null. */
  public static <T> @Nullable T first(Function<Library, @Nullable T> question) {
    for (Library library : ALL) {
      T answer = question.apply(library);
      if (answer != null) {
        return answer;
      }
    }
    return null;
  }

  /** The object that does the work of a proxy, or else the value itself. */
  public static Object behindProxies(Object value) {
    Object target = first(library -> library.targetOf(value));
    return target == null ? value : behindProxies(target);
  }

  /** The class that the user wrote, where a library has generated a subclass of it. */
  public static Class<?> writtenClassOf(Object value) {
    Class<?> type = value.getClass();
    return any(library -> library.isItsSuperclass(type)) ? type.getSuperclass() : type;
  }

  /** The first answer of a language that is not null. */
  public static <T> @Nullable T ofLanguage(Function<Language, @Nullable T> question) {
    T answer = question.apply(KOTLIN);
    return answer != null ? answer : question.apply(SCALA);
  }

  public static boolean anyLanguage(Predicate<Language> question) {
    return question.test(KOTLIN) || question.test(SCALA);
  }

  /** The advice in the language that the class is written in. */
  public static String advice(Language.Advice topic, Class<?> type, String forJava) {
    String advice =
        ofLanguage(language -> language.wrote(type) ? language.advice(topic, type) : null);
    return advice != null ? advice : forJava;
  }

  /** Whether the value is a signal between methods, which no function has as its result. */
  public static boolean isSignal(Object value) {
    return KOTLIN.isSignal(value);
  }

  /** Null for an ordinary method. */
  public static Language.@Nullable Suspending suspendingOf(Method method) {
    return KOTLIN.suspendingOf(method);
  }

  /** Null if the value is none. */
  public static Language.@Nullable LazyCell cellOf(@Nullable Object value) {
    return value == null ? null : KOTLIN.cellOf(value.getClass());
  }

  /** Null unless a compiler keeps a lazy value in this very field. */
  public static Language.@Nullable Lazy lazyIn(Field field) {
    return SCALA.lazyIn(field);
  }

  /** The field that a library sets as a program starts, if this method gives its value. */
  public static @Nullable String fieldReadBy(String method, String descriptor) {
    return SCALA.fieldReadBy(method, descriptor);
  }

  /** The lazy value that alone reads this field, and clears it when it is filled. */
  public static Language.@Nullable Lazy lazyClearing(Field field) {
    return SCALA.lazyClearing(field);
  }

  /** Whether the class with this internal name is known for lambda bodies that make each other. */
  public static boolean hasCyclicLambdas(String internalName) {
    return SCALA.hasCyclicLambdas(internalName);
  }
}
