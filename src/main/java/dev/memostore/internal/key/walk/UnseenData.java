package dev.memostore.internal.key.walk;

import dev.memostore.internal.key.Signature;
import dev.memostore.internal.key.encoding.UnkeyableValueException;
import dev.memostore.internal.library.Language;
import dev.memostore.internal.library.Libraries;
import dev.memostore.internal.text.Log;
import java.lang.reflect.Field;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Refuses, or warns of, what a key holds and cannot see into, unless a ttl or a version answers for
 * it.
 */
public final class UnseenData {
  private static final String TTL_OR_VERSION =
      "Give the function a ttl, or a version that changes when the data does";

  /** The static field that is being read, if any. */
  public @Nullable Field setting;

  private final Signature root;
  private Signature current;
  private boolean anotherAccepts;

  UnseenData(Signature root) {
    this.root = root;
    this.current = root;
  }

  void enter(Signature other) {
    current = other;
    anotherAccepts |= other.acceptsUnseen();
  }

  void leave() {
    current = root;
  }

  /**
   * A static field may be read for any function in the key, and a caller expires with those that it
   * calls.
   */
  boolean isAccepted() {
    return root.acceptsUnseen() || current.acceptsUnseen() || (setting != null && anotherAccepts);
  }

  /** Refuses a handle on a server, or in a static field warns of it. */
  public void server(String problem) {
    if (setting != null) {
      warn(readsSetting("in which there " + problem) + ". " + TTL_OR_VERSION);
    } else if (!isAccepted()) {
      throw UnkeyableValueException.only(problem, TTL_OR_VERSION + ".");
    }
  }

  /** A ttl says how fast the data changes, but not that the server stays the same. */
  void unknownServer(String kind) {
    if (isAccepted() && root.version().isEmpty() && current.version().isEmpty()) {
      warnOnce(
          "uses a "
              + kind
              + " that does not tell its address, so its results are reused with another server too. Give the function a version, and change that when you change the server");
    }
  }

  /** Warns that the static field holds something which does not count. */
  public void uncounted(String which) {
    warn(
        readsSetting(which)
            + ". That does not count, so after a change to it the old result is returned. Keep what it is made from, such as a Path or a string, in a static field that the function reads, and create it inside the function. Or give the function a ttl, or a version that changes when it does");
  }

  /** Warns that the static field holds a lambda whose code does not count. */
  public void unknownLambda(Class<?> maker) {
    warn(
        readsSetting(
                "which holds a lambda that " + maker.getSimpleName() + " put there at run time")
            + ". Its code does not count, so after an edit to it the old result is returned. "
            + Libraries.advice(Language.Advice.KNOWN_LAMBDA, maker, "Make the lambda Serializable.")
            + " Or create it in a static initializer, or run with the agent");
  }

  /** Warns that the static field's content has changed since a call that did not look at it. */
  public void changedUnnoticed() {
    warn(
        readsSetting("which was changed in place")
            + ". It is too large to compare on every call, so the calls just before this one may have returned old results. Assign a changed copy to the field instead");
  }

  private String readsSetting(String which) {
    Field field = Objects.requireNonNull(setting);
    return "reads the static field "
        + field.getDeclaringClass().getSimpleName()
        + "."
        + field.getName()
        + ", "
        + which;
  }

  void warn(String problemAndFix) {
    if (!isAccepted()) {
      warnOnce(problemAndFix);
    }
  }

  private void warnOnce(String problemAndFix) {
    if (root.warned.add(problemAndFix)) {
      Log.warn("The function " + root.name() + " " + problemAndFix + ".");
    }
  }
}
