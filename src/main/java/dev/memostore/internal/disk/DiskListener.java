package dev.memostore.internal.disk;

import dev.memostore.internal.entry.Header;
import dev.memostore.internal.entry.Key;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * What a {@link Disk} tells and asks its owner. No lock is held, except for {@link #superseded}.
 */
public interface DiskListener {
  /**
   * Tells within 100 ms of a removal through another {@code Disk}, never of an eviction. It may
   * name more than was removed.
   *
   * @param function null if everything was removed
   * @param key null if any entry of the function may be gone
   */
  default void removed(@Nullable String function, @Nullable Key key) {}

  /** Tells that this {@code Disk} evicted a result to keep within a size. */
  default void evicted(Header header) {}

  /** Tells of damage or I/O trouble that the store worked around. */
  void fault(String problemAndFix);

  /** Which results were computed by outdated code. Asked once a round; may read notes. */
  default Predicate<Header> superseded() {
    return header -> false;
  }

  /** Asks for the notes that are held back to be written: every 10 s, on closing and at exit. */
  default void saveNotes() {}
}
