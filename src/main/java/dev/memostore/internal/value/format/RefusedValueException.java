package dev.memostore.internal.value.format;

import dev.memostore.internal.reflect.Authorship;
import dev.memostore.internal.reflect.Jdk;
import java.lang.reflect.Modifier;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Why a part of a value cannot be written or restored. It collects its field path while the stack
 * unwinds, so that success pays nothing for paths. Unchecked, to pass through users' hooks.
 */
public final class RefusedValueException extends RuntimeException {
  private static final long serialVersionUID = 1;
  private static final int STEPS_AT_EACH_END = 5;

  private final ArrayDeque<String> path = new ArrayDeque<>();
  private final @Nullable String fix;
  private @Nullable Class<?> subject;
  private @Nullable Class<?> holder;

  /**
   * @param problem continues "result.x is a Type", as in " that holds a cycle"; may be empty
   * @param fix a sentence without its stop; null if only a serializer helps
   */
  public RefusedValueException(String problem, @Nullable String fix) {
    this(problem, fix, null);
  }

  public RefusedValueException(String problem, @Nullable String fix, @Nullable Throwable cause) {
    super(problem, cause, false, false);
    this.fix = fix;
  }

  /** Adds the step, such as ".rows" or "[3]", by which the holder leads to the problem. */
  public RefusedValueException at(String step) {
    path.addFirst(step);
    return this;
  }

  /** Notes an object that the stack is leaving. The first is the one that is refused. */
  public RefusedValueException in(@Nullable Class<?> type) {
    if (subject == null) {
      subject = type;
    } else if (holder == null && type != null && isNamedByUsers(type)) {
      holder = type;
    }
    return this;
  }

  public String problem() {
    List<String> steps = new ArrayList<>(path);
    if (steps.size() > 2 * STEPS_AT_EACH_END) {
      steps.subList(STEPS_AT_EACH_END, steps.size() - STEPS_AT_EACH_END).clear();
      steps.add(STEPS_AT_EACH_END, "(...)");
    }
    return "result" + String.join("", steps) + " is " + describe(subject) + getMessage() + ".";
  }

  public String problemAndFix() {
    Class<?> target = subject;
    if (holder != null && (subject == null || !isNamedByUsers(subject))) {
      target = holder;
    }
    if (target == null || !canBeRegistered(target)) {
      return fix == null ? problem() : problem() + " " + fix + ".";
    }
    if (fix != null && Authorship.mayBeLibrary(target) && !needsNoEditTo(target, fix)) {
      String name = target.getSimpleName();
      return problem()
          + " Return the data that you need from the "
          + name
          + " instead, or register a serializer for "
          + name
          + ".";
    }
    String register = fix == null ? " Register" : " " + fix + ", or register";
    return problem() + register + " a serializer for " + target.getSimpleName() + ".";
  }

  /**
   * A class in a jar may be a library's. What can be done is to change the launch, or not to return
   * it.
   */
  private boolean needsNoEditTo(Class<?> target, String fix) {
    return fix.matches("(Raise|Run with|Add that module|Define) .*")
        || (target == subject && fix.matches("(Return|Leave) .*"));
  }

  /** Whether the user can write the class's name. */
  private static boolean canBeRegistered(Class<?> type) {
    boolean isInternal =
        Jdk.owns(type)
            && !(Modifier.isPublic(type.getModifiers())
                && type.getModule().isExported(type.getPackageName()));
    return !isInternal && !type.isHidden() && !type.getSimpleName().isEmpty();
  }

  private static boolean isNamedByUsers(Class<?> type) {
    return !Jdk.owns(type) && !type.isArray() && !type.isHidden() && !type.isAnonymousClass();
  }

  private static String describe(@Nullable Class<?> type) {
    if (type == null) {
      return "a value";
    }
    int lambda = type.getName().indexOf("$$Lambda");
    return lambda < 0
        ? "a " + type.getTypeName()
        : "a lambda of " + type.getName().substring(0, lambda);
  }
}
