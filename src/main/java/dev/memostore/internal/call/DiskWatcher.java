package dev.memostore.internal.call;

import dev.memostore.internal.disk.Disk;
import dev.memostore.internal.entry.Header;
import dev.memostore.internal.entry.Key;
import dev.memostore.internal.shelf.History;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Takes what the disk has to tell to the parts of the store that need to know. */
final class DiskWatcher implements Disk.Observer {
  private final Ledgers ledgers;
  private final Removals removals;
  private final Reporter reporter;

  /** Set once the disk is open, because the history is kept on it. */
  volatile @Nullable History history;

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
    History known = history;
    return known == null ? header -> false : known.superseded();
  }
}
