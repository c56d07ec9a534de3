package dev.memostore.internal.disk.journal;

import dev.memostore.internal.disk.file.ForeignFiles;
import dev.memostore.internal.disk.file.OpenFile;
import dev.memostore.internal.disk.file.StoreFiles;
import dev.memostore.internal.entry.DamageException;
import dev.memostore.internal.entry.FieldDecoder;
import java.io.File;
import java.io.IOException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One journal with its mirror, and the state that they describe. Number 0 stands for no store.
 * {@link Journal} guards it; only {@link #isUpToDate} and lookups need no lock.
 */
public final class Generation {
  /** The lengths of the tags, and of the headers and frames of the other files. */
  private static final int SMALL_FILES = 512;

  public final long number;
  public final JournalState state;
  final ActiveReaders readers = new ActiveReaders();

  /** What was wrong with the journal or the mirror. */
  public final List<String> problems;

  public final int lostRecords;

  private final StoreFiles layout;
  private final File path;
  private final int snapshotBytes;
  private final boolean journalIntact;

  /** Whether this user may not write to the journal or the mirror. */
  public final boolean isForeign;

  private final List<Removal> replayed;
  private @Nullable OpenFile reader;
  private @Nullable OpenFile writer;

  /** The position after the last record that has been applied. */
  private volatile long end;

  /** The length of the file when it was last read; beyond the end lies an unfinished record. */
  private long length;

  private volatile long mirrorBytes;
  private boolean mirrorUnsynced;
  private boolean mirrorFailed;
  private boolean nameSynced;

  private Generation(StoreFiles layout, long number, JournalReplay replay, List<String> problems) {
    this.layout = layout;
    this.number = number;
    this.problems = problems;
    path = layout.file(number, StoreFiles.JOURNAL).toFile();
    isForeign =
        number != 0
            && (ForeignFiles.isUnwritable(path.toPath())
                || ForeignFiles.isUnwritable(layout.file(number, StoreFiles.MIRROR)));
    state = replay.state;
    lostRecords = replay.lost;
    journalIntact = replay.journalIntact;
    snapshotBytes = replay.snapshotBytes;
    replayed = replay.removals;
    end = replay.end;
    mirrorBytes = replay.mirrorEnd;
  }

  /** No store; but tables without a journal show that there was one. */
  static Generation missing(StoreFiles layout) throws IOException {
    for (StoreFiles.Numbered file : layout.numberedFiles()) {
      if (file.kind().equals(StoreFiles.TABLE)) {
        return none(layout, List.of("The journal and its mirror are missing from " + layout.root));
      }
    }
    return none(layout, List.of());
  }

  static Generation none(StoreFiles layout, List<String> problems) {
    try {
      JournalReplay nothing =
          new JournalReplay(layout, 0, new byte[0], new byte[0], new JournalState());
      return new Generation(layout, 0, nothing, problems);
    } catch (IOException e) {
      throw new AssertionError("Replaying nothing opens no file", e);
    }
  }

  /** Shares the tables that {@code previous} has mapped. */
  static Generation load(StoreFiles layout, long number, JournalState previous) throws IOException {
    // The mirror is written second and read first, so it is never ahead of an intact journal.
    byte[] mirror =
        layout.files.readStart(layout.file(number, StoreFiles.MIRROR), JournalReplay.MAX_BYTES);
    OpenFile reader = layout.files.openIfPresent(layout.file(number, StoreFiles.JOURNAL));
    try {
      // One that may not be read has a length too, by which it is seen to be unchanged.
      long length =
          reader == null
              ? layout.file(number, StoreFiles.JOURNAL).toFile().length()
              : reader.length();
      byte[] journal = reader == null ? new byte[0] : reader.readRest(0, JournalReplay.MAX_BYTES);
      JournalReplay replay = new JournalReplay(layout, number, journal, mirror, previous);
      Generation loaded = new Generation(layout, number, replay, replay.problems);
      loaded.length = Math.max(length, journal.length);
      loaded.reader = reader;
      return loaded;
    } catch (IOException e) {
      if (reader != null) {
        reader.close();
      }
      throw e;
    }
  }

  /** Writes the next generation. Renaming its journal is the one step that puts it in force. */
  void writeSuccessor(long next, byte[] snapshot) throws IOException {
    if (snapshot.length > JournalReplay.MAX_BYTES / 4) {
      throw new IOException("The store has too many function names. Clear some of them.");
    }
    Path temporary = layout.file(next, StoreFiles.TEMPORARY);
    layout.files.writeSynced(temporary, JournalFrames.frame(snapshot, 0, next));
    layout.files.writeSynced(
        layout.file(next, StoreFiles.MIRROR), JournalReplay.mirrorOf(snapshot, next));
    layout.files.syncDirectory(layout.root);
    if (path.exists() && !ForeignFiles.isUnwritable(path.toPath())) {
      // Tells readers to look for a successor, in case this journal cannot be deleted under them.
      long position = journalIntact ? trimmedEnd() : path.length();
      writer().write(position, JournalFrames.frame(JournalState.SEAL_RECORD, position, number));
    }
    layout.files.rename(temporary, layout.file(next, StoreFiles.JOURNAL));
  }

  /** Hands over the removals that loading met, once. */
  List<Removal> takeReplayedRemovals() {
    List<Removal> taken = new ArrayList<>(replayed);
    replayed.clear();
    return taken;
  }

  public boolean isAppendable() {
    return journalIntact;
  }

  /** Whether a writer should replace this generation before it goes on. */
  public boolean needsRenewal() {
    return !journalIntact || !problems.isEmpty() || mirrorFailed || isForeign;
  }

  public boolean hasFailedMirror() {
    return mirrorFailed;
  }

  /** One system call, by name, so that it notices a deleted journal too. */
  boolean isUpToDate() {
    return journalIntact && path.length() == end && !state.sealed;
  }

  /** Whether the directory still looks as it did when this was last read. */
  boolean isUnchanged() throws IOException {
    return layout.currentGeneration() == number && path.length() == length;
  }

  /** Applies what others have appended. Returns false if the state must be read afresh. */
  boolean follow(RemovalLog removals) throws IOException {
    if (reader == null || !journalIntact) {
      return isUnchanged();
    }
    // Even a deleted journal is read to its end, for the removals in it.
    byte[] bytes = reader.readRest(end, JournalReplay.MAX_BYTES);
    length = end + bytes.length;
    JournalFrames added = new JournalFrames(bytes, end, number);
    if (added.gaps > 0) {
      return false;
    }
    try {
      for (JournalFrames.Frame frame : added.frames) {
        apply(added.read(frame), JournalFrames.HEAD + frame.to() - frame.from(), removals, false);
      }
    } catch (DamageException e) {
      return false;
    }
    return path.length() >= end && (!state.sealed || layout.currentGeneration() == number);
  }

  /**
   * Appends and applies a record. Needs the store's lock.
   *
   * @param copy what the mirror is to hold of it
   */
  void append(byte[] record, byte @Nullable [] copy, RemovalLog removals) throws IOException {
    long position = trimmedEnd();
    byte[] frame = JournalFrames.frame(record, position, number);
    length = position + frame.length;
    writer().write(position, frame);
    apply(new FieldDecoder(record, 0, record.length), frame.length, removals, true);
    if (copy != null) {
      appendToMirror(JournalReplay.copyOf(copy, position));
    }
  }

  private void apply(FieldDecoder record, int frameLength, RemovalLog removals, boolean own)
      throws DamageException {
    Removal removal = state.apply(record);
    if (removal != null) {
      removals.see(removal, own);
    }
    long after = end + frameLength;
    end = after;
  }

  /** Cuts off the unfinished record of a writer that died or failed. */
  private long trimmedEnd() throws IOException {
    if (length > end) {
      writer().truncate(end);
      length = end;
    }
    return end;
  }

  void cutToSnapshot() throws IOException {
    writer().truncate((long) JournalFrames.HEAD + snapshotBytes);
  }

  /** The record is in force already, so a failure only calls for a new generation. */
  private void appendToMirror(byte[] copy) {
    try (OpenFile mirror = layout.files.open(layout.file(number, StoreFiles.MIRROR), true)) {
      JournalFrames added =
          new JournalFrames(
              mirror.readRest(mirrorBytes, JournalReplay.MAX_BYTES), mirrorBytes, number);
      mirrorFailed |= added.gaps > 0 || mirror.length() < mirrorBytes;
      if (mirror.length() > added.end) {
        mirror.truncate(added.end);
      }
      byte[] frame = JournalFrames.frame(copy, added.end, number);
      mirror.write(added.end, frame);
      mirrorBytes = added.end + frame.length;
      mirrorUnsynced = true;
    } catch (IOException e) {
      mirrorFailed = true;
    }
  }

  /** Makes all that the journal holds survive a power loss. Needs the store's lock. */
  public void sync() throws IOException {
    writer().sync();
    if (mirrorUnsynced) {
      try (OpenFile mirror = layout.files.open(layout.file(number, StoreFiles.MIRROR), true)) {
        mirror.sync();
      }
      mirrorUnsynced = false;
    }
    if (!nameSynced) {
      // The process that renamed the journal may have died before it did this.
      layout.files.syncDirectory(layout.root);
      nameSynced = true;
    }
  }

  private synchronized OpenFile writer() throws IOException {
    if (reader == null) {
      throw new NoSuchFileException(path.toString());
    }
    if (writer == null) {
      writer = layout.files.open(path.toPath(), true);
    }
    return writer;
  }

  /** The bytes of the records after the snapshot. */
  public long appendedBytes() {
    return end - JournalFrames.HEAD - snapshotBytes;
  }

  /** The space that even a store without items needs. */
  public long fixedBytes() {
    return SMALL_FILES + 3L * snapshotBytes;
  }

  /** The store's disk space now or after the next fold, whichever is more. */
  long footprint() {
    long recent = state.recentTallies.total.tableBytes;
    return SMALL_FILES + mirrorBytes + Math.max(end - recent, snapshotBytes) + state.footprint();
  }

  synchronized void close() {
    if (reader != null) {
      reader.close();
      reader = null;
    }
    if (writer != null) {
      writer.close();
    }
    if (readers.shut()) {
      state.close();
    }
  }
}
