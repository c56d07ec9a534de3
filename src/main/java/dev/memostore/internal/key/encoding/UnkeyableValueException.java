package dev.memostore.internal.key.encoding;

import dev.memostore.internal.library.Language;
import dev.memostore.internal.library.Libraries;
import dev.memostore.internal.reflect.Authorship;
import java.io.IOException;
import java.lang.reflect.Field;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;
import org.jspecify.annotations.Nullable;

/** Says why a value cannot be keyed, and gathers the path to it on the way out of the walk. */
public final class UnkeyableValueException extends RuntimeException {
  private static final long serialVersionUID = 1L;
  private static final String AND_CREATE =
      ", such as a Path or a string, and create it inside the function";
  private static final String WITHOUT_STATE =
      "ignoreState() and key(...) leave all other captured values, fields, static fields and the files that they name untracked";

  /** Where a walk starts, which decides what the user can do about a refusal. */
  public enum Root {
    ARGUMENT("Pass what it is made from instead" + AND_CREATE, "the parameter @NotKey"),
    CAPTURED("Capture what it is made from instead" + AND_CREATE, null),
    KEY("Give key(...) what it is made from instead, and each file as a Path", null),
    SETTING(
        "Keep what it is made from in the static field instead" + AND_CREATE,
        "the static field @NotKey"),
    STATE(
        "Implement Keyed on a class of your own that holds it, and return all that decides the result",
        null);

    private final String safeFix;

    /** What can be marked to leave the value out; null if nothing can. */
    private final @Nullable String mark;

    Root(String safeFix, @Nullable String mark) {
      this.safeFix = safeFix;
      this.mark = mark;
    }

    public String label(int index) {
      String kind = this == ARGUMENT ? "argument " : this == KEY ? "key value " : "captured value ";
      return kind + (index + 1);
    }
  }

  private final String problem;
  private final @Nullable String fix;
  private final boolean onlyFix;

  /** The class that the fix changes; null for the one whose field holds the value. */
  private transient @Nullable Class<?> edited;

  /** Whether the value is something that the function writes to. */
  private boolean isOutput;

  private final transient Deque<Object> steps = new ArrayDeque<>();

  private UnkeyableValueException(
      String problem, @Nullable String fix, boolean onlyFix, @Nullable Throwable cause) {
    super(problem, cause, false, false);
    this.problem = problem;
    this.fix = fix;
    this.onlyFix = onlyFix;
  }

  public static UnkeyableValueException ofType(String typeName) {
    UnkeyableValueException refusal =
        new UnkeyableValueException("is a " + typeName, null, false, null);
    refusal.isOutput = typeName.equals("java.io.Writer") || typeName.equals("java.io.OutputStream");
    return refusal;
  }

  /** A problem with a fix of its own, which is offered before the usual ones. */
  public static UnkeyableValueException of(String problem, String fix) {
    return new UnkeyableValueException(problem, fix, false, null);
  }

  /** The same for a fix that is an edit to this class, and so is no use if that is a library's. */
  public static UnkeyableValueException of(String problem, String fix, Class<?> edited) {
    UnkeyableValueException refusal = of(problem, fix);
    refusal.edited = edited;
    return refusal;
  }

  /** A problem to which the usual fixes do not apply. */
  public static UnkeyableValueException only(String problem, String fix) {
    return new UnkeyableValueException(problem, fix, true, null);
  }

  public static UnkeyableValueException ofFile(IOException cause) {
    return new UnkeyableValueException(
        "cannot be keyed by content", cause.getMessage(), true, cause);
  }

  public static UnkeyableValueException threw(String what, Throwable cause) {
    return new UnkeyableValueException(
        "could not be keyed: " + what + " threw " + cause, null, false, cause);
  }

  public UnkeyableValueException within(Object step) {
    if (!"".equals(step)) {
      steps.addFirst(step);
    }
    return this;
  }

  /** "argument 2 (order.connection) is a ...". */
  public String problem(String label, String variable) {
    String path = FieldPaths.of(steps);
    return (path.isEmpty() ? label : label + " (" + variable + path + ")") + " " + problem;
  }

  /**
   * The problem, the fixes that keep the result tracked, and then what the shortcut leaves
   * untracked.
   *
   * @param home the class that the function is written in
   */
  public String describe(String label, String variable, Root root, Class<?> home) {
    String start = problem(label, variable) + ". ";
    if (onlyFix) {
      return start + fix;
    }
    Class<?> own = null;
    Class<?> ofLibrary = null;
    for (Iterator<Object> outwards = steps.descendingIterator();
        own == null && outwards.hasNext(); ) {
      if (outwards.next() instanceof Field field && !field.isSynthetic()) {
        Class<?> owner = field.getDeclaringClass();
        if (Authorship.isEditable(owner, home)) {
          own = owner;
        } else if (!owner.isAnonymousClass()) {
          ofLibrary = owner;
        }
      }
    }
    String mark =
        own == null
            ? root.mark
            : Libraries.advice(
                Language.Advice.NOT_KEY_FIELD,
                own,
                own.isRecord() ? "the component @NotKey" : "the field @NotKey");
    // On anything that holds more than the output, the mark would leave that untracked too.
    boolean marksItAlone =
        steps.isEmpty()
            || (steps.getLast() instanceof Field field
                && !field.isSynthetic()
                && field.getDeclaringClass() == own);
    if (isOutput && marksItAlone && mark != null) {
      return start
          + "If it is only a log, mark "
          + mark
          + ": a hit then writes nothing to it. If what is written is needed, return that, and write it outside the function.";
    }
    boolean isPossible =
        fix != null && (edited == null ? ofLibrary == null : Authorship.isEditable(edited, home));
    StringBuilder text = new StringBuilder(start).append(isPossible ? fix + " Otherwise " : "");
    String safe = own == null ? root.safeFix : "Hold what it is made from instead" + AND_CREATE;
    text.append(isPossible ? Character.toLowerCase(safe.charAt(0)) + safe.substring(1) : safe)
        .append(". ");
    if (own != null && !own.isAnonymousClass()) {
      text.append("Or implement Keyed on ")
          .append(own.getSimpleName())
          .append(", and return all that decides the result. ");
    } else if (ofLibrary != null) {
      text.append("Or register a keyFunction for ")
          .append(ofLibrary.getSimpleName())
          .append(" that returns all that decides the result. ");
    }
    String shortcut =
        mark == null
            ? root == Root.KEY ? "What key(...) is not given is untracked" : WITHOUT_STATE
            : "Marking " + mark + " leaves it untracked";
    return text + shortcut + ": after a change, the old result is returned.";
  }
}
