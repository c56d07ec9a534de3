package dev.memostore.internal.disk;

import dev.memostore.internal.entry.Header;
import java.io.IOException;
import java.util.Comparator;
import java.util.Iterator;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Walks the live, readable items of a table or of the journal in key order. Not thread-safe. */
abstract class Scan implements AutoCloseable {
  private final State state;
  private final Layout layout;
  private @Nullable Item item;

  private Scan(State state, Layout layout) {
    this.state = state;
    this.layout = layout;
  }

  /** What is done with each item. */
  interface Visitor {
    void visit(Scan at) throws IOException;
  }

  /** Visits all items of a {@linkplain State#copy copy} of a state. */
  static void all(State state, Layout layout, Visitor visitor) throws IOException {
    for (Table table : state.tables) {
      of(table, state, layout).visitAll(visitor);
    }
    ofRecent(state, layout).visitAll(visitor);
  }

  static Scan of(Table table, State state, Layout layout) throws IOException {
    return new OfTable(table, state, layout);
  }

  static Scan ofRecent(State state, Layout layout) {
    Iterator<Item> items =
        state.recent.values().stream().sorted(Comparator.comparing(item -> item.key)).iterator();
    return new Scan(state, layout) {
      @Override
      @Nullable Item readNext() {
        return items.hasNext() ? items.next() : null;
      }
    };
  }

  abstract @Nullable Item readNext();

  final boolean next() {
    do {
      item = readNext();
    } while (item != null && state.functions.name(item.function) == null);
    return item != null;
  }

  final void visitAll(Visitor visitor) throws IOException {
    try (Scan scan = this) {
      while (scan.next()) {
        visitor.visit(scan);
      }
    }
  }

  final Item item() {
    return Objects.requireNonNull(item);
  }

  final Header header() {
    return item().header(Objects.requireNonNull(state.functions.name(item().function)));
  }

  final StoredEntry entry() throws IOException {
    return new StoredEntry(layout, item(), header(), use());
  }

  Use use() throws IOException {
    return Use.NONE;
  }

  /** The item's position in its table; -1 for the journal. */
  int ordinal() {
    return -1;
  }

  @Override
  public void close() {}

  private static final class OfTable extends Scan {
    private final UseFile uses;
    private final Table table;
    private int ordinal = -1;

    private OfTable(Table table, State state, Layout layout) throws IOException {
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
    Use use() throws IOException {
      return uses.get(ordinal);
    }

    @Override
    int ordinal() {
      return ordinal;
    }

    @Override
    public void close() {
      uses.close();
    }
  }
}
