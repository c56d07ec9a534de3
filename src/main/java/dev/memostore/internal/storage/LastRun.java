package dev.memostore.internal.storage;

import dev.memostore.Reason;
import dev.memostore.internal.entry.Key;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;

/**
 * What the last run that called a function did with it. Times are epoch milliseconds.
 *
 * @param counts named as in {@link SavedTotals}
 * @param causes of the slow misses that were examined
 */
public record LastRun(
    long startedAt, long savedAt, SortedMap<String, Long> counts, List<Cause> causes) {
  /** Misses with one explanation, and the time that they took to compute. */
  public record Cause(Reason reason, String detail, long misses, long nanos) {
    public Cause plus(Cause same) {
      return new Cause(reason, detail, misses + same.misses, nanos + same.nanos);
    }
  }

  public static final LastRun UNKNOWN = new LastRun(0, 0, new TreeMap<>(), List.of());

  private static final Notes.Format<LastRun> FORMAT =
      new Notes.Format<>() {
        @Override
        public LastRun absent() {
          return UNKNOWN;
        }

        @Override
        public LastRun read(DataInputStream in) throws IOException {
          long startedAt = in.readLong();
          long savedAt = in.readLong();
          SortedMap<String, Long> counts = NamedNumbersFormat.FORMAT.read(in);
          List<Cause> causes = new ArrayList<>();
          for (int left = in.readInt(); left > 0; left--) {
            causes.add(
                new Cause(
                    Reason.valueOf(in.readUTF()), in.readUTF(), in.readLong(), in.readLong()));
          }
          return new LastRun(startedAt, savedAt, counts, causes);
        }

        @Override
        public void write(LastRun run, DataOutputStream out) throws IOException {
          out.writeLong(run.startedAt);
          out.writeLong(run.savedAt);
          NamedNumbersFormat.FORMAT.write(run.counts, out);
          out.writeInt(run.causes.size());
          for (Cause cause : run.causes) {
            out.writeUTF(cause.reason.name());
            out.writeUTF(cause.detail);
            out.writeLong(cause.misses);
            out.writeLong(cause.nanos);
          }
        }
      };

  public boolean isKnown() {
    return !counts.isEmpty();
  }

  public static LastRun read(Notes notes, String function) {
    return notes.read(keyOf(function), FORMAT);
  }

  public void save(Notes notes, String function) {
    notes.update(function, keyOf(function), FORMAT, old -> this);
  }

  private static Key keyOf(String function) {
    return Key.named("last run " + function);
  }
}
