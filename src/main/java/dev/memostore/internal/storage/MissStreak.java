package dev.memostore.internal.storage;

import dev.memostore.internal.entry.Key;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.util.SortedMap;
import java.util.TreeMap;

/**
 * The latest runs in which a function's code stored a result and reused none.
 *
 * @param cause what alone has set each of them apart from the one before; empty if nothing
 * @param told the last cause that a warning has named
 * @param parts hashes of what the first slow call of the latest run rested on, by name
 */
public record MissStreak(int runs, String cause, String told, SortedMap<String, Long> parts) {
  private static final Notes.Format<MissStreak> FORMAT =
      new Notes.Format<>() {
        @Override
        public MissStreak absent() {
          return new MissStreak(0, "", "", new TreeMap<>());
        }

        @Override
        public MissStreak read(DataInputStream in) throws IOException {
          return new MissStreak(
              in.readInt(), in.readUTF(), in.readUTF(), NamedNumbersFormat.FORMAT.read(in));
        }

        @Override
        public void write(MissStreak streak, DataOutputStream out) throws IOException {
          out.writeInt(streak.runs);
          out.writeUTF(streak.cause);
          out.writeUTF(streak.told);
          NamedNumbersFormat.FORMAT.write(streak.parts, out);
        }
      };

  public static MissStreak read(Notes notes, long revision) {
    return notes.read(keyOf(revision), FORMAT);
  }

  public void save(Notes notes, String function, long revision) {
    notes.update(function, keyOf(revision), FORMAT, old -> this);
  }

  public MissStreak ended() {
    return new MissStreak(0, "", told, new TreeMap<>());
  }

  private static Key keyOf(long revision) {
    return Key.named("streak " + revision);
  }
}
