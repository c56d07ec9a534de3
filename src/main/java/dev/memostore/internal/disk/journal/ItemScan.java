package dev.memostore.internal.disk.journal;

import dev.memostore.internal.disk.file.StoreFiles;
import dev.memostore.internal.disk.table.EntryUse;
import dev.memostore.internal.disk.table.Item;
import dev.memostore.internal.disk.table.StoredEntry;
import dev.memostore.internal.disk.table.Table;
import dev.memostore.internal.disk.table.UseFile;
import dev.memostore.internal.entry.Header;
import java.io.IOException;
import java.util.Comparator;
import java.util.Iterator;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Walks the live, readable items of a table or of the journal in key order. Not thread-safe. */
public abstract class ItemScan implements AutoCloseable {
  private final JournalState state;
  private final StoreFiles layout;
  private @Nullable Item item;

  private ItemScan(JournalState state, StoreFiles layout) {
    this.state = state;
    this.layout = layout;
  }

  /** What is done with each item. */
  public interface Visitor {
    void visit(ItemScan at) throws IOException;
  }

  /** Visits all items of a {@linkplain JournalState#copy copy} of a state. */
  public static void all(JournalState state, StoreFiles layout, Visitor visitor)
      throws IOException {
    for (Table table : state.tables) {
      of(table, state, layout).visitAll(visitor);
    }
    ofRecent(state, layout).visitAll(visitor);
  }

  public static ItemScan of(Table table, JournalState state, StoreFiles layout) throws IOException {
    return new OfTable(table, state, layout);
  }

  public static ItemScan ofRecent(JournalState state, StoreFiles layout) {
    Iterator<Item> items =
        state.recent.values().stream().sorted(Comparator.comparing(item -> item.key)).iterator();
    return new ItemScan(state, layout) {
      @Override
      @Nullable Item readNext() {
        return items.hasNext() ? items.next() : null;
      }
    };
  }

  abstract @Nullable Item readNext();

  public final boolean next() {
    do {
      item = readNext();
    } while (item != null && state.functions.name(item.function) == null);
    return item != null;
  }

  public final void visitAll(Visitor visitor) throws IOException {
    try (ItemScan scan = this) {
      while (scan.next()) {
        visitor.visit(scan);
      }
    }
  }

  public final Item item() {
    return Objects.requireNonNull(item);
  }

  public final Header header() {
    return item().header(Objects.requireNonNull(state.functions.name(item().function)));
  }

  public final StoredEntry entry() throws IOException {
    return new StoredEntry(layout, item(), header(), use());
  }

  public EntryUse use() throws IOException {
    return EntryUse.NONE;
  }

  /** The item's position in its table; -1 for the journal. */
  public int ordinal() {
    return -1;
  }

  @Override
  public void close() {}

  private static final class OfTable extends ItemScan {
    private final UseFile uses;
    private final Table table;
    private int ordinal = -1;

    private OfTable(Table table, JournalState state, StoreFiles layout) throws IOException {
      super(state, layout);
      this.table = table;
      uses = new UseFile(layout, table.file.id);
    }

    @Override
    @Nullable Item readNext() {
      while (++ordinal < table.file.count()) {
        Item found = table.isDead(ordinal) ? null : table.file.item(ordinal);
        if (found != null) {
          return found;
        }
      }
      return null;
    }

    @Override
    public EntryUse use() throws IOException {
      return uses.get(ordinal);
    }

    @Override
    public int ordinal() {
      return ordinal;
    }

    @Override
    public void close() {
      uses.close();
    }
  }
}
