package dev.memostore.internal.storage;

import dev.memostore.Reason;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * A call whose result was not stored, remembered so that its next miss can be explained.
 *
 * @param call the first eight bytes of its key
 */
public record SkippedCall(long call, Reason reason, String detail) {
  /** How many are remembered for each function. */
  public static final int MOST = 256;

  private static final int MOST_DETAIL = 500;

  static final Notes.Format<List<SkippedCall>> FORMAT =
      new Notes.Format<>() {
        @Override
        public List<SkippedCall> absent() {
          return List.of();
        }

        @Override
        public List<SkippedCall> read(DataInputStream in) throws IOException {
          List<SkippedCall> skips = new ArrayList<>();
          for (int left = in.readInt(); left > 0; left--) {
            skips.add(new SkippedCall(in.readLong(), Reason.valueOf(in.readUTF()), in.readUTF()));
          }
          return skips;
        }

        @Override
        public void write(List<SkippedCall> skips, DataOutputStream out) throws IOException {
          out.writeInt(skips.size());
          for (SkippedCall skip : skips) {
            out.writeLong(skip.call);
            out.writeUTF(skip.reason.name());
            out.writeUTF(skip.detail.substring(0, Math.min(MOST_DETAIL, skip.detail.length())));
          }
        }
      };

  static List<SkippedCall> merge(List<SkippedCall> newer, List<SkippedCall> older) {
    Map<Long, SkippedCall> byCall = new LinkedHashMap<>();
    for (List<SkippedCall> skips : List.of(newer, older)) {
      for (SkippedCall skip : skips) {
        if (byCall.size() < MOST) {
          byCall.putIfAbsent(skip.call, skip);
        }
      }
    }
    return List.copyOf(byCall.values());
  }
}
