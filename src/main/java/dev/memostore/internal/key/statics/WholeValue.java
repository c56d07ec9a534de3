package dev.memostore.internal.key.statics;

import dev.memostore.internal.key.encoding.KeyEncoder;
import dev.memostore.internal.key.encoding.PartialValue;
import dev.memostore.internal.key.encoding.UnkeyableValueException;
import dev.memostore.internal.key.encoding.ValueSink;
import dev.memostore.internal.key.walk.KeyScope;
import dev.memostore.internal.key.walk.TreeWalk;
import java.util.Arrays;
import java.util.List;

/**
 * A value inside a static setting that counts whole. One that must be looked at on every call, such
 * as a path, is noted: writing those few again spares writing the setting, which may hold a large
 * table too.
 */
final class WholeValue implements PartialValue {
  private final Object value;
  private final KeyScope scope;
  private final List<SettingReading.Live> live;

  WholeValue(Object value, KeyScope scope, List<SettingReading.Live> live) {
    this.value = value;
    this.scope = scope;
    this.live = live;
  }

  @Override
  public void write(ValueSink sink) {
    boolean metBefore = scope.metVolatile;
    scope.metVolatile = false;
    byte[] bytes = bytesOf(value, sink.isByName(), scope);
    if (scope.metVolatile) {
      live.add(new SettingReading.Live(value, sink.isByName(), bytes));
    }
    scope.metVolatile = metBefore;
    sink.out().raw(bytes);
  }

  /**
   * Whether all are written as before. This also brings their files and functions into the scope.
   */
  static boolean areUnchanged(List<SettingReading.Live> live, KeyScope scope) {
    try {
      for (SettingReading.Live one : live) {
        if (!Arrays.equals(one.bytes, bytesOf(one.value, one.byName, scope))) {
          return false;
        }
      }
      return true;
    } catch (UnkeyableValueException toBeWordedByTheNextReading) {
      return false;
    }
  }

  static byte[] bytesOf(Object value, boolean byName, KeyScope scope) {
    KeyEncoder out = KeyEncoder.keeping(32);
    new TreeWalk(scope, out).held("", value, byName);
    return out.take();
  }
}
