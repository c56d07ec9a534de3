package dev.memostore.internal.key;

import dev.memostore.internal.library.Mocks;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A function together with its state.
 *
 * @param target the serializable lambda, whose state is what it captures, or the decorated object,
 *     whose state is its fields
 * @param key values that stand instead of the state
 * @param outputs the declared outputs; a path that names one is keyed by name only
 */
public record Subject(
    Signature signature, Object target, @Nullable List<@Nullable Object> key, List<Path> outputs) {

  /** Whether the state and the static settings count. */
  public boolean heedsState() {
    return key == null && !signature.ignoreState();
  }

  /** Whether it is known that nothing of the state counts. */
  boolean hasNoState() {
    return key == null
        && (signature.statelessTarget == target.getClass()
            || (signature.ignoreState() && !isMock()));
  }

  /** A mock does not run the function's code, so no option lets it pass for a real object. */
  private boolean isMock() {
    return Mocks.seenFrom(target.getClass().getClassLoader()).isMock(target);
  }

  /** Whether both are one function with one state, without running any user's {@code equals}. */
  @SuppressWarnings("ReferenceEquality")
  public boolean isSameAs(Subject other) {
    return signature == other.signature
        && target == other.target
        && key == other.key
        && outputs.equals(other.outputs);
  }
}
