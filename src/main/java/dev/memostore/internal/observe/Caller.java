package dev.memostore.internal.observe;

import dev.memostore.internal.agent.Hook;
import dev.memostore.internal.code.ReachableCode;
import dev.memostore.internal.reflect.Authorship;
import dev.memostore.internal.reflect.Jdk;
import java.lang.StackWalker.StackFrame;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Whose code made the call that the agent is reporting on this thread. */
enum Caller {
  JDK,
  LIBRARY,
  USER;

  private static final StackWalker WALKER =
      StackWalker.getInstance(StackWalker.Option.RETAIN_CLASS_REFERENCE);

  /** They read a property or variable for whoever calls them. */
  private static final Pattern GO_BETWEEN =
      Pattern.compile(
          "java\\.lang\\.(System|Integer|Long|Boolean|ProcessEnvironment.*)|java\\.util\\.(Properties|Optional|Collections.*|.*Map|Hashtable|stream\\..*)");

  /** Of the code that asks for a property or variable. */
  static Caller ofSetting(Class<?> home) {
    return of(first(type -> !GO_BETWEEN.matcher(type.getName()).matches()), home);
  }

  /** Of the nearest code outside the JDK. Its URL handlers look at files for themselves. */
  static Caller ofOperation(Class<?> home) {
    return of(first(type -> !Jdk.owns(type) || type.getName().startsWith("sun.net.www.")), home);
  }

  /** " at Job.load(Job.java:12)", of the user's nearest frame; empty if this thread has none. */
  static String place(Class<?> home) {
    StackFrame frame =
        first(type -> ReachableCode.counts(type) && Authorship.isEditable(type, home));
    if (frame == null) {
      return "";
    }
    String type = frame.getClassName().substring(frame.getClassName().lastIndexOf('.') + 1);
    String method = frame.getMethodName().replaceFirst("^lambda\\$([^$]+)\\$.*", "$1");
    return " at "
        + type
        + "."
        + method
        + "("
        + frame.getFileName()
        + ":"
        + frame.getLineNumber()
        + ")";
  }

  private static Caller of(@Nullable StackFrame frame, Class<?> home) {
    if (frame == null || !ReachableCode.counts(frame.getDeclaringClass())) {
      return JDK;
    }
    return Authorship.isEditable(frame.getDeclaringClass(), home) ? USER : LIBRARY;
  }

  private static @Nullable StackFrame first(Predicate<Class<?>> isWanted) {
    return WALKER
        .walk(
            frames ->
                frames
                    .dropWhile(frame -> !frame.getClassName().equals(Hook.BRIDGE))
                    .skip(1)
                    .filter(frame -> isWanted.test(frame.getDeclaringClass()))
                    .findFirst())
        .orElse(null);
  }
}
