package dev.memostore.internal.value.graph;

import java.util.concurrent.atomic.AtomicReferenceArray;
import org.jspecify.annotations.Nullable;

/**
 * Idle Kryo instances, which are slow to build. Threads start looking at different places, and take
 * any, so they neither contend nor each own one. One that saw a failure is not given back.
 */
final class KryoPool {
  /** Keeps the slots on cache lines of their own. */
  private static final int SPACING = 16;

  private final int slots = 2 * Runtime.getRuntime().availableProcessors();
  private final AtomicReferenceArray<@Nullable UserKryo> idle =
      new AtomicReferenceArray<>(slots * SPACING);
  private final TypeRegistry types;

  KryoPool(TypeRegistry types) {
    this.types = types;
  }

  UserKryo take() {
    for (int i = 0; i < slots; i++) {
      int slot = slot(i);
      UserKryo kryo = idle.get(slot);
      if (kryo != null && idle.compareAndSet(slot, kryo, null)) {
        return kryo;
      }
    }
    return new UserKryo(types.userSerializers);
  }

  void giveBack(@Nullable UserKryo kryo) {
    if (kryo == null) {
      return;
    }
    kryo.release();
    for (int i = 0; i < slots; i++) {
      if (idle.compareAndSet(slot(i), null, kryo)) {
        return;
      }
    }
  }

  private int slot(int attempt) {
    return Math.floorMod(System.identityHashCode(Thread.currentThread()) + attempt, slots)
        * SPACING;
  }
}
