package dev.memostore.internal.code.classfile;

import java.lang.ref.SoftReference;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** A value per class that goes when the class does, or earlier if the heap runs short. */
public final class SoftCache<V> extends ClassValue<AtomicReference<SoftReference<V>>> {
  @Override
  protected AtomicReference<SoftReference<V>> computeValue(Class<?> type) {
    return new AtomicReference<>();
  }

  public @Nullable V find(Class<?> type) {
    SoftReference<V> reference = get(type).get();
    return reference == null ? null : reference.get();
  }

  public V keep(Class<?> type, V value) {
    get(type).set(new SoftReference<>(value));
    return value;
  }
}
