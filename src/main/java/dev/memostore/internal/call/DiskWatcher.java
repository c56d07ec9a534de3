package dev.memostore.internal.call;

import dev.memostore.internal.disk.DiskObserver;
import dev.memostore.internal.entry.Header;
import dev.memostore.internal.entry.Key;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Takes what the disk has to tell to the parts of the store that need to know. */
final class DiskWatcher implements DiskObserver {
  private final Ledgers ledgers;
  private final Removals removals;
  private final Reporter reporter;

  /** Set once the disk is open, because its notes are kept there. */
  volatile @Nullable Bookkeeper bookkeeper;

  DiskWatcher(Ledgers ledgers, Removals removals, Reporter reporter) {
    this.ledgers = ledgers;
    this.removals = removals;
    this.reporter = reporter;
  }

  /** Memory is not addressed by SHA-1, so one removed key costs it all of that function's. */
  @Override
  public void removed(@Nullable String function, @Nullable Key key) {
    removals.cleared(function);
  }

  @Override
  public void evicted(Header header) {
    ledgers.of(header.function()).evictions.increment();
  }

  @Override
  public void fault(String problemAndFix) {
    reporter.storeFault(problemAndFix);
  }

  @Override
  public Predicate<Header> superseded() {
    Bookkeeper known = bookkeeper;
    return known == null ? header -> false : known.superseded();
  }

  @Override
  public void saveNotes() {
    Bookkeeper known = bookkeeper;
    if (known != null) {
      known.save();
    }
  }
}
