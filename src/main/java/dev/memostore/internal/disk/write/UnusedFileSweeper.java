package dev.memostore.internal.disk.write;

import dev.memostore.internal.disk.blob.PartFile;
import dev.memostore.internal.disk.file.FileOps;
import dev.memostore.internal.disk.file.StoreFiles;
import dev.memostore.internal.disk.journal.Generation;
import dev.memostore.internal.disk.journal.Journal;
import dev.memostore.internal.disk.journal.JournalState;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Deletes the store's files that the current state does not need. Needs the store's lock. */
public final class UnusedFileSweeper {
  private final Journal journal;
  private final StoreFiles layout;

  /** Whether a file could not be deleted, and another try is due. */
  private volatile boolean unfinished;

  UnusedFileSweeper(Journal journal) {
    this.journal = journal;
    layout = journal.layout;
  }

  boolean isUnfinished() {
    return unfinished;
  }

  /** Whether there may be something to sweep, blobs aside. Needs no lock. */
  boolean seesLeftovers() throws IOException {
    return journal.current().isAppendable() && !leftovers().isEmpty();
  }

  public void sweepAll() throws IOException {
    unfinished = false;
    sweepTablesAndJournals();
    if (journal.current().isAppendable()) {
      for (String name : FileOps.list(layout.blobDirectory())) {
        StoreFiles.BlobName blob = StoreFiles.parseBlob(name);
        if (blob != null && !isLive(blob, false) && !isLive(blob, true)) {
          delete(layout.blobDirectory().resolve(name));
        }
      }
    }
  }

  void sweepTablesAndJournals() throws IOException {
    if (!journal.current().isAppendable()) {
      return;
    }
    // Nothing goes before the state that does without it is durable.
    journal.current().sync();
    for (StoreFiles.Numbered file : leftovers()) {
      if (!file.kind().equals(StoreFiles.PART) || isAbandoned(file)) {
        delete(file.path());
      }
    }
  }

  void delete(Path file) {
    if (!layout.files.tryDelete(file)) {
      unfinished = true;
    }
  }

  private List<StoreFiles.Numbered> leftovers() throws IOException {
    Generation generation = journal.current();
    List<StoreFiles.Numbered> found = new ArrayList<>();
    for (StoreFiles.Numbered file : layout.numberedFiles()) {
      boolean needed =
          switch (file.kind()) {
            case StoreFiles.JOURNAL -> file.number() >= generation.number;
            case StoreFiles.MIRROR -> file.number() == generation.number;
            case StoreFiles.TABLE, StoreFiles.USES -> generation.state.table(file.number()) != null;
            default -> false;
          };
      if (!needed) {
        found.add(file);
      }
    }
    return found;
  }

  private boolean isAbandoned(StoreFiles.Numbered part) {
    try {
      return PartFile.isAbandoned(layout, part);
    } catch (IOException anotherUsersFile) {
      return false;
    }
  }

  private boolean isLive(StoreFiles.BlobName blob, boolean careful) {
    JournalState.Place place = journal.find(blob.key(), careful);
    return place != null && place.item().isBlob() && place.item().blobId == blob.id();
  }
}
