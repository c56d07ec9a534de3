package dev.memostore.internal.key.encoding;

import java.io.IOException;
import java.lang.reflect.Field;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;
import org.jspecify.annotations.Nullable;

/** Says why a value cannot be keyed, and gathers the path to it on the way out of the walk. */
public final class UnkeyableValueException extends RuntimeException {
  private static final long serialVersionUID = 1L;
  private static final int STEPS_SHOWN = 12;

  /** Where a walk starts, which decides what the user can do about a refusal. */
  public enum Root {
    ARGUMENT("mark the parameter @NotKey, or pass a value that identifies it instead"),
    CAPTURED(
        "capture a value that identifies it instead, or name the function and use key(...) or"
            + " ignoreState()"),
    KEY("pass a value that identifies it to key(...) instead"),
    SETTING("mark the static field @NotKey"),
    STATE("implement Keyed on its class, or use key(...) or ignoreState()");

    private final String fix;

    Root(String fix) {
      this.fix = fix;
    }

    public String label(int index) {
      String kind = this == ARGUMENT ? "argument " : this == KEY ? "key value " : "captured value ";
      return kind + (index + 1);
    }
  }

  private final String problem;
  private final @Nullable String fix;
  private final boolean onlyFix;
  private final transient Deque<Object> steps = new ArrayDeque<>();

  private UnkeyableValueException(
      String problem, @Nullable String fix, boolean onlyFix, @Nullable Throwable cause) {
    super(problem, cause, false, false);
    this.problem = problem;
    this.fix = fix;
    this.onlyFix = onlyFix;
  }

  public static UnkeyableValueException ofType(String typeName) {
    return new UnkeyableValueException("is a " + typeName, null, false, null);
  }

  /** A problem with a fix of its own, which is offered before the usual ones. */
  public static UnkeyableValueException of(String problem, String fix) {
    return new UnkeyableValueException(problem, fix, false, null);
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

  /** Two sentences: "argument 2 (order.connection) is a ...", and the fix. */
  public String describe(String label, String variable, Root root) {
    String path = path();
    String where = path.isEmpty() ? label : label + " (" + variable + path + ")";
    if (onlyFix) {
      return where + " " + problem + ". " + fix;
    }
    String usual = usualFix(root);
    String fixes =
        fix == null
            ? Character.toUpperCase(usual.charAt(0)) + usual.substring(1)
            : fix + " Otherwise " + usual;
    return where + " " + problem + ". " + fixes + ".";
  }

  /** For a field in a library, both a key function and the fix of what holds that object. */
  private String usualFix(Root root) {
    String forLibrary = "";
    for (Iterator<Object> outwards = steps.descendingIterator(); outwards.hasNext(); ) {
      if (outwards.next() instanceof Field field && !field.isSynthetic()) {
        Class<?> owner = field.getDeclaringClass();
        if (!ClassNames.isInLibraryJar(owner)) {
          return forLibrary + fixOf(owner);
        }
        if (!owner.isAnonymousClass()) {
          forLibrary =
              "register a keyFunction for "
                  + owner.getSimpleName()
                  + " on the store's builder, or ";
        }
      }
    }
    return forLibrary + root.fix;
  }

  private static String fixOf(Class<?> owner) {
    String marks = owner.isRecord() ? "component @NotKey" : "field transient or @NotKey";
    return "mark the "
        + marks
        + (owner.isAnonymousClass() ? "" : ", or implement Keyed on " + owner.getSimpleName());
  }

  private String path() {
    StringBuilder path = new StringBuilder();
    int index = 0;
    for (Object step : steps) {
      if (index < STEPS_SHOWN / 2 || index >= steps.size() - STEPS_SHOWN / 2) {
        path.append(show(step));
      } else if (index == STEPS_SHOWN / 2) {
        path.append(" ... ");
      }
      index++;
    }
    return path.toString();
  }

  private static String show(Object step) {
    if (step instanceof Field field) {
      String name = field.getName();
      if (name.startsWith("this$")) {
        return "." + field.getType().getSimpleName() + ".this";
      }
      return "." + (name.startsWith("val$") ? name.substring(4) : name);
    } else if (step instanceof MapEntry pair) {
      Object key = pair.key;
      boolean brief =
          key instanceof Integer
              || key instanceof Long
              || key instanceof Enum<?>
              || (key instanceof String text && text.length() <= 40);
      return brief ? "[" + key + "]" : "[*]";
    }
    return step instanceof Integer ? "[" + step + "]" : step.toString();
  }
}
