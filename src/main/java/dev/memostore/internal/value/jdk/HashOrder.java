package dev.memostore.internal.value.jdk;

import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Finds the table size that gives a hash table its iteration order. The size is private, and does
 * not follow from the content: the table may have been presized, or emptied in part.
 */
final class HashOrder {
  private static final int DEFAULT_BITS = 4;
  private static final int MAX_BITS = 30;

  private HashOrder() {}

  /** The base-2 logarithm of a table size in which these keys lie in this order. */
  static int tableBits(@Nullable Object[] parts, int stride, boolean concurrent) {
    // A concurrent map grows one entry earlier, and has no load factor to keep it small.
    int usual = usualBits(parts.length / stride + (concurrent ? 1 : 0));
    int smallest = concurrent ? usual : usual - 3;
    // Bit b stays set while the keys so far ascend by bucket in a table of 2^b. A much smaller
    // table than usual would fit too, trivially, but make a slow map.
    int fitting = (-1 << smallest) & ((2 << largestBits(usual)) - 1);
    int previous = 0;
    for (int i = 0; i < parts.length && fitting != 0; i += stride) {
      int hash = Objects.hashCode(parts[i]);
      hash ^= hash >>> 16;
      for (int rest = fitting; rest != 0; rest &= rest - 1) {
        int size = Integer.lowestOneBit(rest);
        if ((previous & (size - 1)) > (hash & (size - 1))) {
          fitting &= ~size;
        }
      }
      previous = hash;
    }
    for (int distance = 0; distance <= MAX_BITS && fitting != 0; distance++) {
      if (usual + distance <= MAX_BITS && (fitting >>> (usual + distance) & 1) != 0) {
        return usual + distance;
      }
      if (distance <= usual && (fitting >>> (usual - distance) & 1) != 0) {
        return usual - distance;
      }
    }
    return usual;
  }

  /** The table size of a map that has grown to this many entries by itself. */
  private static int usualBits(int entries) {
    int bits = DEFAULT_BITS;
    while (bits < MAX_BITS && entries > 3L << (bits - 2)) {
      bits++;
    }
    return bits;
  }

  /** Order is not worth a vast, empty table. */
  private static int largestBits(int usual) {
    return Math.min(MAX_BITS, Math.max(usual + 4, 22));
  }

  /** A load factor at which a table of this size takes the entries without growing. */
  static float loadFactor(int bits, int entries) {
    Objects.checkIndex(bits, largestBits(usualBits(entries + 1)) + 1);
    return Math.max(0.75f, (entries * 1.001f) / (1 << bits));
  }
}
