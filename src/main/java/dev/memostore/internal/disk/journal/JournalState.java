package dev.memostore.internal.disk.journal;

import dev.memostore.internal.disk.file.StoreFiles;
import dev.memostore.internal.disk.table.Item;
import dev.memostore.internal.disk.table.Table;
import dev.memostore.internal.disk.table.TableFile;
import dev.memostore.internal.disk.table.Tallies;
import dev.memostore.internal.entry.DamageException;
import dev.memostore.internal.entry.FieldDecoder;
import dev.memostore.internal.entry.FieldEncoder;
import dev.memostore.internal.entry.Key;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * All that a journal says: a snapshot, and the records after it. A key is live in one place at
 * most, among the recent items or in one table, so tables can be searched in any order.
 *
 * <p>Only {@link #find} and {@link FunctionIds#name} may be called while another thread applies a
 * record. Closing it releases its tables.
 */
public final class JournalState implements AutoCloseable {
  private static final int SNAPSHOT = 1;
  private static final int FUNCTION = 2;
  private static final int PUT = 3;
  private static final int REMOVAL = 4;
  private static final int SEAL = 5;

  static final byte[] SEAL_RECORD = {SEAL};

  public volatile StoreSettings settings = StoreSettings.DEFAULT;
  public final FunctionIds functions = new FunctionIds();

  /** Largest first. */
  public final List<Table> tables = new ArrayList<>();

  public final Map<Key, Item> recent = new ConcurrentHashMap<>();
  public final Tallies recentTallies = new Tallies();

  /** The last few removals, for processes that skip a generation. */
  public final Deque<Removal> history = new ArrayDeque<>();

  long removalCount;

  /** Whether the last record announced the next generation. */
  volatile boolean sealed;

  /** An item and where it is; table 0 is the journal. */
  public record Place(long table, int ordinal, Item item) {}

  public static byte[] functionRecord(int id, String name) {
    return new FieldEncoder().int8(FUNCTION).varint(id).text(name).toBytes();
  }

  /** Kills the old item, if any, and puts the new one, if any, in its place. */
  public static byte[] putRecord(@Nullable Place old, Key key, @Nullable Item item) {
    FieldEncoder out = new FieldEncoder(item == null ? 40 : item.bytes.length + 16).int8(PUT);
    if (old == null || old.table() == 0) {
      out.varint(0);
    } else {
      out.varint(old.table()).varint(old.ordinal());
    }
    return (item == null ? out.key(key) : out.raw(item.bytes)).toBytes();
  }

  public static byte[] removalRecord(Removal removal) {
    return removal.write(new FieldEncoder().int8(REMOVAL)).toBytes();
  }

  /** Leaves out the recent items, which must have been folded into a table. */
  public byte[] snapshotRecord() {
    FieldEncoder out = new FieldEncoder().int8(SNAPSHOT);
    settings.write(out);
    Set<Integer> inUse = new HashSet<>();
    for (Table table : tables) {
      inUse.addAll(table.tallies.byFunction.keySet());
    }
    functions.write(out, inUse);
    out.varint(removalCount).varint(history.size());
    for (Removal removal : history) {
      removal.write(out);
    }
    tables.sort(Comparator.comparingLong(Table::liveBytes).reversed());
    out.varint(tables.size());
    for (Table table : tables) {
      table.write(out);
    }
    return out.toBytes();
  }

  static JournalState readSnapshot(FieldDecoder in, StoreFiles layout, Map<Long, TableFile> open)
      throws IOException {
    if (in.int8() != SNAPSHOT) {
      throw new DamageException("the first record is not a snapshot");
    }
    JournalState state = new JournalState();
    try {
      state.settings = StoreSettings.read(in);
      state.functions.read(in);
      state.removalCount = in.varint();
      for (int left = in.count(); left > 0; left--) {
        state.history.add(Removal.read(in));
      }
      for (int left = in.count(); left > 0; left--) {
        state.tables.add(Table.read(in, layout, open));
      }
      return state;
    } catch (IOException e) {
      state.close();
      throw e;
    }
  }

  /** Applies a record that follows the snapshot, and returns the removal that it tells of. */
  @Nullable Removal apply(FieldDecoder in) throws DamageException {
    int type = in.int8();
    sealed = type == SEAL;
    switch (type) {
      case FUNCTION -> functions.define(in.varintUpTo(Integer.MAX_VALUE), in.text());
      case PUT -> put(in);
      case REMOVAL -> {
        return remove(Removal.read(in));
      }
      case SEAL -> {}
      default -> throw new DamageException("a record has the unknown type " + type);
    }
    return null;
  }

  private void put(FieldDecoder in) throws DamageException {
    long oldTable = in.varint();
    int oldOrdinal = oldTable == 0 ? 0 : in.varintUpTo(Integer.MAX_VALUE);
    Item old;
    if (in.remaining() == Key.BYTES) {
      old = recent.remove(in.key());
    } else {
      Item item = Item.parse(in.raw(in.remaining()));
      if (item == null || functions.name(item.function) == null) {
        throw new DamageException("an entry is unreadable");
      }
      old = recent.put(item.key, item);
      recentTallies.add(item, 1);
    }
    if (old != null) {
      recentTallies.add(old, -1);
    }
    Table table = table(oldTable);
    if (table != null) {
      table.kill(oldOrdinal);
    }
  }

  private Removal remove(Removal removal) {
    Integer id = functions.id(removal.function());
    if (removal.scope() == Removal.Scope.ALL) {
      history.clear();
      retire(functions.ids());
    } else if (removal.scope() == Removal.Scope.FUNCTION && id != null) {
      retire(List.of(id));
    }
    removalCount = removal.number();
    history.add(removal);
    // A small store cannot spare the room for a long history.
    if (history.size() > Math.max(8, Math.min(256, settings.maxBytes() >> 16))) {
      history.remove();
    }
    return removal;
  }

  private void retire(List<Integer> ids) {
    for (int id : ids) {
      functions.retire(id);
      recentTallies.remove(id);
      for (Table table : tables) {
        table.tallies.remove(id);
      }
    }
    recent.values().removeIf(item -> functions.name(item.function) == null);
  }

  /**
   * Finds a live item.
   *
   * @param careful whether to spend more time, so that no damage to other items can hide it
   */
  public @Nullable Place find(Key key, boolean careful) {
    Item item = recent.get(key);
    for (int i = 0; item == null && i < tables.size(); i++) {
      Table table = tables.get(i);
      int ordinal = careful ? table.file.findAmongIntact(key) : table.file.find(key);
      if (ordinal >= 0 && table.isDead(ordinal)) {
        item = recent.get(key); // It may have been replaced just now.
      } else if (ordinal >= 0) {
        Item found = table.file.item(ordinal);
        if (found != null && functions.name(found.function) != null) {
          return new Place(table.file.id, ordinal, found);
        }
      }
    }
    return item == null ? null : new Place(0, 0, item);
  }

  public @Nullable Table table(long id) {
    for (Table table : tables) {
      if (table.file.id == id) {
        return table;
      }
    }
    return null;
  }

  /** Forgets the tables in which nothing lives. Only for a state that no other thread sees. */
  void dropEmptyTables() {
    for (Iterator<Table> each = tables.iterator(); each.hasNext(); ) {
      Table table = each.next();
      if (table.isEmpty()) {
        each.remove();
        table.file.release();
      }
    }
  }

  public Tallies tallies() {
    Tallies sum = new Tallies();
    sum.addAll(recentTallies);
    for (Table table : tables) {
      sum.addAll(table.tallies);
    }
    return sum;
  }

  /** The disk space of all items, once the recent ones are in a table. */
  long footprint() {
    long sum = recentTallies.total.tableBytes + recentTallies.total.blobBytes;
    for (Table table : tables) {
      sum += table.footprint();
    }
    return sum;
  }

  /** A copy that later records do not change, for scanning or for making the next generation. */
  JournalState copy() {
    JournalState copy = new JournalState();
    copy.settings = settings;
    copy.functions.addAll(functions);
    for (Table table : tables) {
      copy.tables.add(table.copy());
    }
    copy.recent.putAll(recent);
    copy.recentTallies.addAll(recentTallies);
    copy.history.addAll(history);
    copy.removalCount = removalCount;
    return copy;
  }

  @Override
  public void close() {
    for (Table table : tables) {
      table.file.release();
    }
  }
}
