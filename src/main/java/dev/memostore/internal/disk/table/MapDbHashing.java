package dev.memostore.internal.disk.table;

import java.lang.invoke.MethodHandles;
import java.lang.reflect.Field;
import java.util.ArrayList;
import java.util.List;
import net.jpountz.xxhash.XXHashFactory;
import org.mapdb.CC;

/**
 * Starts MapDB with hashing in plain Java. Tables hash nothing, yet MapDB asks lz4 for its fastest
 * hash as it starts. That unpacks a native library into the temporary directory, or uses {@code
 * Unsafe}, and from JDK 24 on either prints a warning. lz4 has no switch for it, so its safe
 * implementation stands in for the other two until MapDB has started.
 */
final class MapDbHashing {
  private MapDbHashing() {}

  static void startMapDb() {
    try {
      List<Field> lent = new ArrayList<>();
      try {
        for (String name : List.of("NATIVE_INSTANCE", "JAVA_UNSAFE_INSTANCE")) {
          Field cache = XXHashFactory.class.getDeclaredField(name);
          if (cache.trySetAccessible() && cache.get(null) == null) {
            cache.set(null, XXHashFactory.safeInstance());
            lent.add(cache);
          }
        }
        MethodHandles.lookup().ensureInitialized(CC.class);
      } finally {
        for (Field cache : lent) {
          cache.set(null, null);
        }
      }
    } catch (ReflectiveOperationException e) {
      // With a version of lz4 that differs, MapDB starts as usual, and works just as well.
    }
  }
}
