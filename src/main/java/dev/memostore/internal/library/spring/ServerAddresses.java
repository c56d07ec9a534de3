package dev.memostore.internal.library.spring;

import dev.memostore.internal.library.Jdbc;
import dev.memostore.internal.library.Reflection;
import java.lang.reflect.InvocationTargetException;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Where a connection factory or a base URL leads: hosts, database and user, and never a password.
 * Nothing here connects. The texts are part of keys.
 */
final class ServerAddresses {
  private static final String REDIS = "org.springframework.data.redis.connection.";
  private static final String MONGO = "com.mongodb.client.MongoClient";
  private static final String REACTIVE_MONGO = "com.mongodb.reactivestreams.client.MongoClient";

  /** The types that have an address, each with the way to read it. */
  private static final Map<String, Reader> READERS =
      Map.of(
          "org.springframework.web.util.UriTemplateHandler",
          ServerAddresses::ofBaseUrl,
          REDIS + "RedisConnectionFactory",
          ServerAddresses::ofRedis,
          "io.r2dbc.spi.ConnectionFactory",
          ServerAddresses::ofR2dbc,
          MONGO,
          ServerAddresses::ofMongoClient,
          REACTIVE_MONGO,
          ServerAddresses::ofMongoClient,
          "org.springframework.data.mongodb.MongoDatabaseFactory",
          ServerAddresses::ofMongoDatabase,
          "org.springframework.data.mongodb.ReactiveMongoDatabaseFactory",
          ServerAddresses::ofMongoDatabase);

  static final Set<String> TYPES = READERS.keySet();

  /** Each kind of Redis configuration has some of these. */
  private static final List<String> REDIS_GETTERS =
      List.of(
          "getHostName",
          "getPort",
          "getSocket",
          "getMaster",
          "getSentinels",
          "getClusterNodes",
          "getNodes",
          "getDatabase",
          "getUsername");

  private static final Pattern SECRET = Pattern.compile("(?i).*(password|pwd|secret|token).*");

  private interface Reader {
    @Nullable String addressOf(Object source) throws ReflectiveOperationException;
  }

  private ServerAddresses() {}

  /** Null if the object does not tell. */
  static @Nullable String of(Object source) {
    try {
      for (Map.Entry<String, Reader> reader : READERS.entrySet()) {
        if (Wiring.isA(source, reader.getKey())) {
          return reader.getValue().addressOf(source);
        }
      }
    } catch (ReflectiveOperationException | CompletionException ofAnotherMake) {
      // Its message is not passed on, as it may quote a password.
    }
    return null;
  }

  /** The URLs in the annotations of an HTTP interface, which may have come from properties. */
  static String ofRequests(Object proxy) throws ReflectiveOperationException {
    SortedSet<String> urls = new TreeSet<>();
    for (Object request :
        Wiring.nearest(
            proxy,
            Set.of(
                "org.springframework.web.service.invoker.HttpServiceMethod$HttpRequestValuesInitializer"))) {
      urls.add(Jdbc.withoutSecrets(String.valueOf(Reflection.call(request, "url"))));
    }
    return urls.toString();
  }

  private static String ofBaseUrl(Object templates) throws ReflectiveOperationException {
    String root;
    try {
      root = String.valueOf(Reflection.call(templates, "expand", "/", Map.of()));
    } catch (InvocationTargetException hasVariables) {
      root = (String) Reflection.get(Reflection.get(templates, "builder"), "toUriString");
    }
    return root.equals("/") ? "" : Jdbc.withoutSecrets(root);
  }

  /** Asked for each key, since a factory may choose the database by tenant. */
  private static @Nullable String ofMongoDatabase(Object factory)
      throws ReflectiveOperationException {
    Object database = Reflection.get(factory, "getMongoDatabase");
    if (Wiring.isA(database, "reactor.core.publisher.Mono")) {
      database = ((CompletableFuture<?>) Reflection.get(database, "toFuture")).getNow(null);
    }
    List<Object> clients = Wiring.nearest(factory, Set.of(MONGO, REACTIVE_MONGO));
    return database == null || clients.isEmpty()
        ? null
        : ofMongoClient(clients.get(0)) + "/" + Reflection.get(database, "getName");
  }

  private static String ofMongoClient(Object client) throws ReflectiveOperationException {
    Object settings = Reflection.get(client, "getSettings");
    Object cluster = Reflection.get(settings, "getClusterSettings");
    Object credential = Reflection.call(settings, "getCredential");
    Object byDns = Reflection.call(cluster, "getSrvHost");
    return (credential == null ? "" : Reflection.call(credential, "getUserName") + "@")
        + textOf(byDns != null ? byDns : Reflection.get(cluster, "getHosts"));
  }

  private static @Nullable String ofRedis(Object factory) throws ReflectiveOperationException {
    List<Object> configurations = Wiring.nearest(factory, Set.of(REDIS + "RedisConfiguration"));
    return configurations.isEmpty() ? null : textOf(configurations);
  }

  /** R2DBC has no getter for the address, but Boot keeps the options of a factory that it makes. */
  private static String ofR2dbc(Object factory) throws ReflectiveOperationException {
    if (!Wiring.isA(factory, "org.springframework.boot.r2dbc.OptionsCapableConnectionFactory")) {
      return ofR2dbc(Reflection.get(factory, "unwrap"));
    }
    Map<?, ?> options =
        (Map<?, ?>)
            Objects.requireNonNull(
                Reflection.fields(Reflection.get(factory, "getOptions"), "options")[0]);
    SortedMap<String, String> plain = new TreeMap<>();
    for (Map.Entry<?, ?> option : options.entrySet()) {
      String name = (String) Reflection.get(option.getKey(), "name");
      Object value = option.getValue();
      if (!SECRET.matcher(name).matches() && (value instanceof String || value instanceof Number)) {
        plain.put(name, Jdbc.withoutSecrets(value.toString()));
      }
    }
    return plain.toString();
  }

  /** The order of a cluster's nodes plays no part. */
  private static String textOf(@Nullable Object value) throws ReflectiveOperationException {
    SortedSet<String> parts = new TreeSet<>();
    if (value instanceof Collection<?> many) {
      for (Object one : many) {
        parts.add(textOf(one));
      }
    } else if (value != null && Wiring.isA(value, REDIS + "RedisConfiguration")) {
      for (String getter : REDIS_GETTERS) {
        try {
          parts.add(getter + "=" + textOf(Reflection.call(value, getter)));
        } catch (NoSuchMethodException ofAnotherKind) {
          // See the list.
        }
      }
    } else if (value != null
        && Wiring.isA(value, REDIS + "NamedNode")
        && !Wiring.isA(value, REDIS + "RedisNode")) {
      return String.valueOf(Reflection.call(value, "getName"));
    } else {
      return String.valueOf(value);
    }
    return parts.toString();
  }
}
