package dev.memostore.internal.shared.redis;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.memostore.internal.entry.Key;
import dev.memostore.internal.entry.Seal;
import java.security.SecureRandom;
import java.util.HexFormat;
import java.util.List;

/**
 * The Redis keys of one secret. STORE, FUNCTION and KEY are the leading 8, 8 and 20 bytes, in hex,
 * of the {@link Seal#name} of "store", "function NAME" and "key HEX NAME".
 *
 * <pre>
 * memostore:STORE:FUNCTION:{KEY}:entry
 * memostore:STORE:FUNCTION:{KEY}:upload:TOKEN
 * memostore:STORE:FUNCTION:{KEY}:lease
 * memostore:STORE:waits:TOKEN
 * memostore:STORE:removals
 * </pre>
 *
 * The braces put the keys of one result on one node of a cluster, where a script can reach them
 * all.
 */
final class RedisKeys {
  /** The scope of everything in the store. */
  static final String ALL = "*";

  private static final SecureRandom RANDOM = new SecureRandom();

  private final Seal seal;
  private final String prefix;

  /**
   * The keys of one result.
   *
   * @param scopes what can be removed to remove it: the store, its function, itself
   */
  record Place(Key key, String function, String stem, List<String> scopes) {
    String entry() {
      return stem + ":entry";
    }

    String upload(String token) {
      return stem + ":upload:" + token;
    }

    String lease() {
      return stem + ":lease";
    }

    String ownScope() {
      return scopes.get(2);
    }
  }

  RedisKeys(Seal seal) {
    this.seal = seal;
    prefix = "memostore:" + hide("store", 8) + ":";
  }

  /** A name that nobody else has. */
  static String token() {
    byte[] bytes = new byte[12];
    RANDOM.nextBytes(bytes);
    return HexFormat.of().formatHex(bytes);
  }

  Place place(Key key, String function) {
    String functionScope = scopeOf(function);
    String scope = functionScope + ":{" + hide("key " + key + " " + function, Key.BYTES) + "}";
    return new Place(key, function, prefix + scope, List.of(ALL, functionScope, scope));
  }

  String scopeOf(String function) {
    return hide("function " + function, 8);
  }

  /** The pattern of all entries of a function's scope, or of {@link #ALL}. */
  String entriesIn(String scope) {
    return prefix + scope + ":*:entry";
  }

  String waits(String token) {
    return prefix + "waits:" + token;
  }

  String removals() {
    return prefix + "removals";
  }

  private String hide(String text, int bytes) {
    return HexFormat.of().formatHex(seal.name(text.getBytes(UTF_8)), 0, bytes);
  }
}
