package dev.memostore.internal.disk;

import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;

/** A {@link Tally} for each function id, and their total. Not thread-safe. */
final class Tallies {
  final Map<Integer, Tally> byFunction = new HashMap<>();
  final Tally total = new Tally();

  static Tallies read(Decoder in) throws DamageException {
    Tallies tallies = new Tallies();
    for (int left = in.count(); left > 0; left--) {
      tallies.add(in.varintUpTo(Integer.MAX_VALUE), Tally.read(in));
    }
    return tallies;
  }

  void write(Encoder out) {
    out.varint(byFunction.size());
    new TreeMap<>(byFunction).forEach((function, tally) -> tally.write(out.varint(function)));
  }

  void add(Item item, int sign) {
    of(item.function).add(item, sign);
    total.add(item, sign);
  }

  void addAll(Tallies other) {
    other.byFunction.forEach(this::add);
  }

  void remove(int function) {
    Tally tally = byFunction.remove(function);
    if (tally != null) {
      total.add(tally, -1);
    }
  }

  private void add(int function, Tally tally) {
    of(function).add(tally, 1);
    total.add(tally, 1);
  }

  private Tally of(int function) {
    Tally tally = byFunction.get(function);
    if (tally == null) {
      tally = new Tally();
      byFunction.put(function, tally);
    }
    return tally;
  }
}
