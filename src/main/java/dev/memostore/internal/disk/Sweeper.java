package dev.memostore.internal.disk;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Deletes the store's files that the current state does not need. Needs the store's lock. */
final class Sweeper {
  private final Journal journal;
  private final Layout layout;

  /** Whether a file could not be deleted, and another try is due. */
  private volatile boolean unfinished;

  Sweeper(Journal journal) {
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

  void sweepAll() throws IOException {
    unfinished = false;
    sweepTablesAndJournals();
    if (journal.current().isAppendable()) {
      for (String name : FileOps.list(layout.blobDirectory())) {
        Layout.BlobName blob = Layout.parseBlob(name);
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
    for (Layout.Numbered file : leftovers()) {
      if (!file.kind().equals(Layout.PART) || isAbandoned(file)) {
        delete(file.path());
      }
    }
  }

  void delete(Path file) {
    if (!layout.files.tryDelete(file)) {
      unfinished = true;
    }
  }

  private List<Layout.Numbered> leftovers() throws IOException {
    Generation generation = journal.current();
    List<Layout.Numbered> found = new ArrayList<>();
    for (Layout.Numbered file : layout.numberedFiles()) {
      boolean needed =
          switch (file.kind()) {
            case Layout.JOURNAL -> file.number() >= generation.number;
            case Layout.MIRROR -> file.number() == generation.number;
            case Layout.TABLE, Layout.USES -> generation.state.table(file.number()) != null;
            default -> false;
          };
      if (!needed) {
        found.add(file);
      }
    }
    return found;
  }

  private boolean isAbandoned(Layout.Numbered part) {
    try {
      return PartFile.isAbandoned(layout, part);
    } catch (IOException anotherUsersFile) {
      return false;
    }
  }

  private boolean isLive(Layout.BlobName blob, boolean careful) {
    State.Place place = journal.find(blob.key(), careful);
    return place != null && place.item().isBlob() && place.item().blobId == blob.id();
  }
}
