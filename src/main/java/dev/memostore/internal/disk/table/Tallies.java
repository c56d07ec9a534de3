package dev.memostore.internal.disk.table;

import dev.memostore.internal.entry.DamageException;
import dev.memostore.internal.entry.FieldDecoder;
import dev.memostore.internal.entry.FieldEncoder;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;

/** A {@link Tally} for each function id, and their total. Not thread-safe. */
public final class Tallies {
  public final Map<Integer, Tally> byFunction = new HashMap<>();
  public final Tally total = new Tally();

  static Tallies read(FieldDecoder in) throws DamageException {
    Tallies tallies = new Tallies();
    for (int left = in.count(); left > 0; left--) {
      tallies.add(in.varintUpTo(Integer.MAX_VALUE), Tally.read(in));
    }
    return tallies;
  }

  void write(FieldEncoder out) {
    out.varint(byFunction.size());
    new TreeMap<>(byFunction).forEach((function, tally) -> tally.write(out.varint(function)));
  }

  public void add(Item item, int sign) {
    of(item.function).add(item, sign);
    total.add(item, sign);
  }

  public void addAll(Tallies other) {
    other.byFunction.forEach(this::add);
  }

  public void remove(int function) {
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
