package dev.memostore.internal.disk.journal;

import dev.memostore.internal.entry.DamageException;
import dev.memostore.internal.entry.FieldDecoder;
import dev.memostore.internal.entry.FieldEncoder;
import dev.memostore.internal.entry.Key;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * News that something was removed on purpose.
 *
 * @param number counts the store's removals from 1, so that a reader knows when it missed one
 * @param function empty for {@link Scope#ALL}
 * @param key set for {@link Scope#ENTRY}
 */
public record Removal(long number, Scope scope, String function, @Nullable Key key) {
  private static final List<Scope> SCOPES_BY_CODE =
      List.of(Scope.ALL, Scope.FUNCTION, Scope.ENTRY, Scope.PRUNED);

  public enum Scope {
    ALL,
    FUNCTION,
    ENTRY,
    /** Some entries of the function. Its running computations may still store their results. */
    PRUNED
  }

  static Removal read(FieldDecoder in) throws DamageException {
    long number = in.varint();
    Scope scope = SCOPES_BY_CODE.get(in.varintUpTo(SCOPES_BY_CODE.size() - 1));
    return new Removal(number, scope, in.text(), scope == Scope.ENTRY ? in.key() : null);
  }

  FieldEncoder write(FieldEncoder out) {
    out.varint(number).varint(SCOPES_BY_CODE.indexOf(scope)).text(function);
    return key == null ? out : out.key(key);
  }
}
