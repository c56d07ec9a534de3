package dev.memostore.internal.key;

import dev.memostore.internal.dependency.FileDigests;
import dev.memostore.internal.dependency.FileState;
import dev.memostore.internal.key.statics.SettingReading;
import dev.memostore.internal.key.statics.StaticSettings;
import dev.memostore.internal.key.walk.Outline;
import dev.memostore.internal.reflect.Authorship;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.NavigableMap;
import org.jspecify.annotations.Nullable;

/**
 * What made a call's key differ from the one that it had before computing, and what to do about it.
 *
 * @param wasUndone whether it is a file that has its old content again, so that no key shows it
 */
public record KeyChange(String what, String fix, boolean wasUndone) {
  private static final String COPY = "Change a copy instead, or create it inside the function.";

  private static final String NOT_KEY =
      " If the field only caches or counts, mark it @NotKey. That leaves it untracked: after a change, the old result is returned.";

  private KeyChange(String what, String fix) {
    this(what, fix, false);
  }

  public String sentences() {
    return what
        + (wasUndone
            ? " was written during the computation, although its content is as before. "
            : " changed during the computation. ")
        + fix;
  }

  /** Null unless a file of both keys was written between the two, and has the same content. */
  static @Nullable KeyChange undoneBetween(CallKey before, CallKey now, FileDigests files) {
    Map<FileState, FileState> earlier = new HashMap<>();
    before.inputs().forEach(input -> earlier.put(input, input));
    for (FileState input : now.inputs()) {
      if (!input.isUntouchedSince(earlier.getOrDefault(input, input))) {
        return new KeyChange(
            files.describeChanged(input.path(), before.outputs()),
            "If the function writes it, declare it with outputs(...).",
            true);
      }
    }
    return null;
  }

  static KeyChange ofValue(String what) {
    return new KeyChange(what, COPY);
  }

  /** {@code labels} and {@code outline} are those of {@code now}. */
  static KeyChange between(
      CallKey before,
      CallKey now,
      NavigableMap<Integer, String> labels,
      Outline outline,
      Signature signature,
      FileDigests files) {
    int offset = Arrays.mismatch(before.bytes(), now.bytes());
    if (offset >= 0) {
      Map.Entry<Integer, String> value = labels.higherEntry(offset);
      Outline earlier = signature.outlines.of(before);
      Outline.Part part = earlier == null ? null : earlier.firstChangeIn(outline);
      return value == null
          ? ofValue("the state of a function that it uses")
          : ofPart(value.getValue(), part, signature.home());
    }
    for (SettingReading earlier : before.resolved.watched) {
      for (SettingReading later : now.resolved.watched) {
        if (earlier.field.equals(later.field) && !Arrays.equals(earlier.bytes, later.bytes)) {
          return new KeyChange(
              "the static field " + StaticSettings.nameOf(earlier.field),
              COPY
                  + (Authorship.isEditable(earlier.field.getDeclaringClass(), signature.home())
                      ? NOT_KEY
                      : ""));
        }
      }
    }
    for (FileState input : before.inputs()) {
      if (!now.inputs().contains(input)) {
        return new KeyChange(
            files.describeChanged(input.path(), before.outputs()),
            "If the function writes there, declare what it writes with store.named(...).outputs(...), or with @Output on the parameter.");
      }
    }
    return before.context().code().equals(now.context().code())
        ? ofValue("a static field")
        : new KeyChange("a resource that its code reads", "Build first, then start the JVM.");
  }

  private static KeyChange ofPart(String label, Outline.@Nullable Part part, Class<?> home) {
    if (part == null || part.path().isEmpty()) {
      return ofValue(label);
    }
    boolean isNamed = label.equals("field " + part.path().substring(1));
    String what = isNamed ? label : label + " (" + part.variable() + part.path() + ")";
    Class<?> owner = part.owner();
    if (owner == null) {
      return ofValue(what);
    }
    return new KeyChange(
        what,
        COPY
            + (Authorship.isEditable(owner, home)
                ? NOT_KEY
                : " Or register a keyFunction for the library's object that returns all that decides the result: the rest is then untracked."));
  }
}
