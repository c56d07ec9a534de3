package dev.memostore.internal.key;

import java.util.Arrays;
import java.util.List;

/**
 * A value inside a static setting that counts whole. One that must be looked at on every call, such
 * as a path, is noted: writing those few again spares writing the setting, which may hold a large
 * table too.
 */
final class WholeValue implements Part {
  private final Object value;
  private final Scope scope;
  private final List<Reading.Live> live;

  WholeValue(Object value, Scope scope, List<Reading.Live> live) {
    this.value = value;
    this.scope = scope;
    this.live = live;
  }

  @Override
  public void write(Sink sink) {
    boolean metBefore = scope.metVolatile;
    scope.metVolatile = false;
    byte[] bytes = bytesOf(value, sink.isByName(), scope);
    if (scope.metVolatile) {
      live.add(new Reading.Live(value, sink.isByName(), bytes));
    }
    scope.metVolatile = metBefore;
    sink.out().raw(bytes);
  }

  /**
   * Whether all are written as before. This also brings their files and functions into the scope.
   */
  static boolean areUnchanged(List<Reading.Live> live, Scope scope) {
    try {
      for (Reading.Live one : live) {
        if (!Arrays.equals(one.bytes, bytesOf(one.value, one.byName, scope))) {
          return false;
        }
      }
      return true;
    } catch (Refusal toBeWordedByTheNextReading) {
      return false;
    }
  }

  private static byte[] bytesOf(Object value, boolean byName, Scope scope) {
    Encoder out = Encoder.keeping(32);
    new TreeWalk(scope, out).held("", value, byName);
    return out.take();
  }
}
