package dev.memostore.internal.shared.redis;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.memostore.MemoException;
import java.net.URI;
import java.net.URLDecoder;
import java.util.List;
import java.util.Locale;
import java.util.Objects;

/**
 * Where a server is, and how to log in.
 *
 * @param login the arguments of AUTH: none, a password, or a user and a password
 */
record RedisAddress(String host, int port, boolean tls, List<String> login, int database) {
  private static final int DEFAULT_PORT = 6379;

  static RedisAddress of(URI uri) {
    String scheme = Objects.toString(uri.getScheme(), "").toLowerCase(Locale.ROOT);
    if (!scheme.equals("redis") && !scheme.equals("rediss")) {
      throw malformed("it does not start with redis:// or rediss://");
    }
    // URI.getHost() rejects the underscores that container names often have.
    String authority = Objects.toString(uri.getRawAuthority(), "");
    int at = authority.lastIndexOf('@');
    String server = authority.substring(at + 1);
    if (!server.matches("([\\w.-]+|\\[[\\p{XDigit}:.]+])(:\\d{1,5})?")) {
      throw malformed("it has no valid host and port");
    }
    int colon = server.endsWith("]") ? -1 : server.lastIndexOf(':');
    int port = colon < 0 ? DEFAULT_PORT : Integer.parseInt(server.substring(colon + 1));
    if (port < 1 || port > 65_535) {
      throw malformed("its port is out of range");
    }
    String path = uri.getRawPath();
    if (!path.matches("(/\\d{0,9})?") || uri.getQuery() != null || uri.getFragment() != null) {
      throw malformed("something other than a database number follows the host");
    }
    return new RedisAddress(
        colon < 0 ? server : server.substring(0, colon),
        port,
        scheme.equals("rediss"),
        at <= 0 ? List.of() : loginOf(authority.substring(0, at)),
        path.length() > 1 ? Integer.parseInt(path.substring(1)) : 0);
  }

  private static List<String> loginOf(String userInfo) {
    int colon = userInfo.indexOf(':');
    String password = decode(userInfo.substring(colon + 1));
    return colon > 0 ? List.of(decode(userInfo.substring(0, colon)), password) : List.of(password);
  }

  private static String decode(String escaped) {
    return URLDecoder.decode(escaped.replace("+", "%2B"), UTF_8);
  }

  /** Quotes no part of the URI: in a malformed one, any part may be the password. */
  private static MemoException malformed(String problem) {
    return new MemoException(
        "Cannot use the Redis URI: "
            + problem
            + ". Write redis[s]://[[user]:password@]host[:port][/database],"
            + " with the password percent-encoded.");
  }

  /**
   * Another node of the same cluster. A node leaves out the host if it is the one it was asked at.
   */
  RedisAddress sibling(String otherHost, int otherPort) {
    return new RedisAddress(
        otherHost.isEmpty() ? host : otherHost, otherPort, tls, login, database);
  }

  @Override
  public String toString() {
    return host + ":" + port;
  }
}
