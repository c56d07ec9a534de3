package dev.memostore.internal.shared.redis;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What a server answered. Asking for a type that it does not have is an {@link IOException}. */
record RedisReply(@Nullable Object value) {
  boolean isNil() {
    return value == null;
  }

  /** The text of an error reply, or null for any other. */
  @Nullable String error() {
    return value instanceof Exception e ? String.valueOf(e.getMessage()) : null;
  }

  /** The first word of an error, such as "OOM"; empty for any other reply. */
  String errorCode() {
    String error = error();
    if (error == null) {
      return "";
    }
    // Before Redis 7, a script wraps the error of its command in one of its own.
    for (String wrapped : List.of("OOM", "READONLY")) {
      if (error.contains(wrapped + " ")) {
        return wrapped;
      }
    }
    return error.split(" ", 2)[0];
  }

  byte[] bytes() throws IOException {
    return as(byte[].class);
  }

  String text() throws IOException {
    return new String(bytes(), UTF_8);
  }

  long number() throws IOException {
    return as(Long.class);
  }

  List<RedisReply> list() throws IOException {
    List<?> items = as(List.class);
    List<RedisReply> replies = new ArrayList<>();
    for (Object item : items) {
      replies.add(new RedisReply(item));
    }
    return replies;
  }

  RedisReply at(int index) throws IOException {
    List<?> items = as(List.class);
    return new RedisReply(index < items.size() ? items.get(index) : null);
  }

  private <T> T as(Class<T> type) throws IOException {
    if (value == null || !type.isInstance(value)) {
      throw new IOException(error() != null ? error() : "the server's answer is not that of Redis");
    }
    return type.cast(value);
  }
}
