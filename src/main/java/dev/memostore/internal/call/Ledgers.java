package dev.memostore.internal.call;

import dev.memostore.internal.shelf.Notes;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** The ledgers of one open store. */
final class Ledgers {
  private final Map<String, Ledger> byName = new ConcurrentHashMap<>();

  /** Counts the faults that belong to no function. */
  final Ledger ofStore = of(Notes.NO_FUNCTION);

  Ledger of(String name) {
    return byName.computeIfAbsent(name, Ledger::new);
  }

  /** All of them for null. */
  Collection<Ledger> named(@Nullable String name) {
    if (name == null) {
      return byName.values();
    }
    Ledger ledger = byName.get(name);
    return ledger == null ? List.of() : List.of(ledger);
  }
}
