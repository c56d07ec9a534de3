package dev.memostore.internal.shared.redis;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * A Redis command. It must be safe to send twice, because a lost connection is retried.
 *
 * @param key decides which node of a cluster gets it
 * @param arguments byte arrays, or anything else as text
 */
record RedisCommand(String name, String key, List<Object> arguments) {
  /** A command whose first argument is its key. */
  static RedisCommand on(String name, String key, Object... rest) {
    List<Object> arguments = new ArrayList<>(List.of(key));
    arguments.addAll(Arrays.asList(rest));
    return new RedisCommand(name, key, arguments);
  }

  static RedisCommand keyless(String name, Object... arguments) {
    return new RedisCommand(name, "", List.of(arguments));
  }

  static RedisCommand script(String lua, List<String> keys, Object... rest) {
    List<Object> arguments = new ArrayList<>(List.of(lua, keys.size()));
    arguments.addAll(keys);
    arguments.addAll(Arrays.asList(rest));
    return new RedisCommand("EVAL", keys.get(0), arguments);
  }

  byte[][] encodedArguments() {
    byte[][] encoded = new byte[arguments.size()][];
    for (int i = 0; i < encoded.length; i++) {
      Object argument = arguments.get(i);
      encoded[i] = argument instanceof byte[] bytes ? bytes : argument.toString().getBytes(UTF_8);
    }
    return encoded;
  }

  @Override
  public String toString() {
    return name;
  }
}
