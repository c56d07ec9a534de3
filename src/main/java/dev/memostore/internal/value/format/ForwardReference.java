package dev.memostore.internal.value.format;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Stands for an object that a cycle refers to before it can exist: a record, say, which is built
 * from its parts. Whoever receives one arranges to take the real object later.
 */
public final class ForwardReference {
  private final List<Consumer<@Nullable Object>> waiting = new ArrayList<>();
  private boolean built;
  private @Nullable Object value;

  public void then(Consumer<@Nullable Object> action) {
    if (built) {
      action.accept(value);
    } else {
      waiting.add(action);
    }
  }

  public void complete(@Nullable Object object) {
    built = true;
    value = object;
    for (Consumer<@Nullable Object> action : waiting) {
      action.accept(object);
    }
  }

  public static boolean among(@Nullable Object[] parts) {
    for (Object part : parts) {
      if (part instanceof ForwardReference) {
        return true;
      }
    }
    return false;
  }

  /** The object that {@code builder} makes once each pending part is replaced by the real one. */
  public static ForwardReference after(
      @Nullable Object[] parts, Supplier<@Nullable Object> builder) {
    ForwardReference whole = new ForwardReference();
    int[] missing = {1}; // One more than the parts, until all of them are counted.
    Runnable arrived =
        () -> {
          if (--missing[0] == 0) {
            whole.complete(builder.get());
          }
        };
    for (int i = 0; i < parts.length; i++) {
      if (parts[i] instanceof ForwardReference part) {
        int index = i;
        missing[0]++;
        part.then(
            object -> {
              parts[index] = object;
              arrived.run();
            });
      }
    }
    arrived.run();
    return whole;
  }
}
