package dev.memostore.internal.storage;

import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;

/** A note that maps names to numbers: a count, then each name (modified UTF-8) and its long. */
final class NamedNumbersFormat implements Notes.Format<SortedMap<String, Long>> {
  static final NamedNumbersFormat FORMAT = new NamedNumbersFormat();

  private NamedNumbersFormat() {}

  @Override
  public SortedMap<String, Long> absent() {
    return new TreeMap<>();
  }

  @Override
  public SortedMap<String, Long> read(DataInputStream in) throws IOException {
    SortedMap<String, Long> numbers = absent();
    for (int left = in.readInt(); left > 0; left--) {
      numbers.put(in.readUTF(), in.readLong());
    }
    return numbers;
  }

  @Override
  public void write(SortedMap<String, Long> numbers, DataOutputStream out) throws IOException {
    out.writeInt(numbers.size());
    for (Map.Entry<String, Long> number : numbers.entrySet()) {
      out.writeUTF(number.getKey());
      out.writeLong(number.getValue());
    }
  }
}
