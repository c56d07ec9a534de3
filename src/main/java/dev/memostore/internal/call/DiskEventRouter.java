package dev.memostore.internal.call;

import dev.memostore.internal.call.report.CallReporter;
import dev.memostore.internal.call.report.HistoryRecorder;
import dev.memostore.internal.call.tier.RemovalMarks;
import dev.memostore.internal.disk.DiskListener;
import dev.memostore.internal.entry.Header;
import dev.memostore.internal.entry.Key;
import dev.memostore.internal.function.StoreActivity;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Takes what the disk has to tell to the parts of the store that need to know. */
final class DiskEventRouter implements DiskListener {
  private final StoreActivity activities;
  private final RemovalMarks removals;
  private final CallReporter reporter;

  /** Set once the disk is open, because its notes are kept there. */
  volatile @Nullable HistoryRecorder recorder;

  DiskEventRouter(StoreActivity activities, RemovalMarks removals, CallReporter reporter) {
    this.activities = activities;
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
    activities.of(header.function()).evictions.increment();
  }

  @Override
  public void fault(String problemAndFix) {
    reporter.storeFault(problemAndFix);
  }

  @Override
  public Predicate<Header> superseded() {
    HistoryRecorder known = recorder;
    return known == null ? header -> false : known.superseded();
  }

  @Override
  public void saveNotes() {
    HistoryRecorder known = recorder;
    if (known != null) {
      known.save();
    }
  }
}
