package dev.memostore.internal.disk.journal;

import dev.memostore.internal.entry.DamageException;
import dev.memostore.internal.entry.FieldDecoder;
import dev.memostore.internal.entry.FieldEncoder;
import java.util.Map;
import java.util.TreeMap;

/**
 * What a store keeps besides its items.
 *
 * @param storeId tells this store from an earlier one in the same directory; 0 if there is none
 * @param inflation see {@code EvictionPolicy}
 */
public record StoreSettings(
    long storeId, long maxBytes, float inflation, Map<String, byte[]> named) {
  public static final StoreSettings DEFAULT = new StoreSettings(0, 10L << 30, 0, Map.of());

  static StoreSettings read(FieldDecoder in) throws DamageException {
    long storeId = in.int64();
    long maxBytes = in.varint();
    float inflation = Float.intBitsToFloat(in.int32());
    Map<String, byte[]> named = new TreeMap<>();
    for (int left = in.count(); left > 0; left--) {
      named.put(in.text(), in.raw(in.count()));
    }
    return new StoreSettings(storeId, maxBytes, inflation, named);
  }

  void write(FieldEncoder out) {
    out.int64(storeId).varint(maxBytes).int32(Float.floatToIntBits(inflation)).varint(named.size());
    named.forEach((name, value) -> out.text(name).varint(value.length).raw(value));
  }

  public StoreSettings withStoreId(long id) {
    return new StoreSettings(id, maxBytes, inflation, named);
  }

  public StoreSettings withMaxBytes(long limit) {
    return new StoreSettings(storeId, limit, inflation, named);
  }

  public StoreSettings withInflation(float value) {
    return new StoreSettings(storeId, maxBytes, value, named);
  }

  public StoreSettings with(String name, byte[] value) {
    Map<String, byte[]> more = new TreeMap<>(named);
    more.put(name, value.clone());
    return new StoreSettings(storeId, maxBytes, inflation, more);
  }
}
