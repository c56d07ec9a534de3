package dev.memostore.internal.disk;

import java.util.Map;
import java.util.TreeMap;

/**
 * What a store keeps besides its items.
 *
 * @param storeId tells this store from an earlier one in the same directory; 0 if there is none
 * @param inflation see {@link Eviction}
 */
record Settings(long storeId, long maxBytes, float inflation, Map<String, byte[]> named) {
  static final Settings DEFAULT = new Settings(0, 10L << 30, 0, Map.of());

  static Settings read(Decoder in) throws DamageException {
    long storeId = in.int64();
    long maxBytes = in.varint();
    float inflation = Float.intBitsToFloat(in.int32());
    Map<String, byte[]> named = new TreeMap<>();
    for (int left = in.count(); left > 0; left--) {
      named.put(in.text(), in.raw(in.count()));
    }
    return new Settings(storeId, maxBytes, inflation, named);
  }

  void write(Encoder out) {
    out.int64(storeId).varint(maxBytes).int32(Float.floatToIntBits(inflation)).varint(named.size());
    named.forEach((name, value) -> out.text(name).varint(value.length).raw(value));
  }

  Settings withStoreId(long id) {
    return new Settings(id, maxBytes, inflation, named);
  }

  Settings withMaxBytes(long limit) {
    return new Settings(storeId, limit, inflation, named);
  }

  Settings withInflation(float value) {
    return new Settings(storeId, maxBytes, value, named);
  }

  Settings with(String name, byte[] value) {
    Map<String, byte[]> more = new TreeMap<>(named);
    more.put(name, value.clone());
    return new Settings(storeId, maxBytes, inflation, more);
  }
}
