package dev.memostore.internal.library.spring;

import dev.memostore.internal.library.Library.Client;
import dev.memostore.internal.library.Library.StandIn;
import dev.memostore.internal.library.Library.Substitution;
import dev.memostore.internal.reflect.Hierarchy;
import dev.memostore.internal.reflect.Jdk;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Templates, repositories and the like: what talks to a database or another server. */
final class SpringClients {
  private static final String DATA_SOURCE = "javax.sql.DataSource";

  private static final String REPOSITORY = "org.springframework.data.repository.Repository";
  private static final Pattern MAKERS =
      Pattern.compile("(org\\.springframework|com\\.mongodb|io\\.r2dbc)\\..*");

  /** What a client reaches its server through. */
  private static final Set<String> WAYS_OUT =
      Stream.concat(Stream.of(DATA_SOURCE), ServerAddresses.TYPES.stream())
          .collect(Collectors.toSet());

  private static final Set<String> CLIENTS =
      Set.of(
          "com.mongodb.client.MongoClient",
          "com.mongodb.reactivestreams.client.MongoClient",
          "io.r2dbc.spi.ConnectionFactory",
          "jakarta.persistence.EntityManager",
          "jakarta.persistence.EntityManagerFactory",
          "org.springframework.data.jdbc.core.JdbcAggregateOperations",
          "org.springframework.data.mongodb.MongoDatabaseFactory",
          "org.springframework.data.mongodb.ReactiveMongoDatabaseFactory",
          "org.springframework.data.mongodb.core.MongoOperations",
          "org.springframework.data.mongodb.core.ReactiveMongoOperations",
          "org.springframework.data.r2dbc.core.R2dbcEntityOperations",
          "org.springframework.data.redis.connection.RedisConnectionFactory",
          "org.springframework.data.redis.core.ReactiveRedisOperations",
          "org.springframework.data.redis.core.RedisOperations",
          REPOSITORY,
          "org.springframework.jdbc.core.JdbcOperations",
          "org.springframework.jdbc.core.namedparam.NamedParameterJdbcOperations",
          "org.springframework.jdbc.core.simple.JdbcClient",
          "org.springframework.r2dbc.core.DatabaseClient",
          "org.springframework.web.client.RestClient",
          "org.springframework.web.client.RestOperations",
          "org.springframework.web.reactive.function.client.WebClient");

  private SpringClients() {}

  /**
   * Null for any other class. A fake that the user wrote is no client, and counts by its fields.
   */
  static @Nullable Substitution substitutionOf(Class<?> type) {
    if (SpringProxies.isProxy(type)) {
      if (!Proxy.isProxyClass(type) || !Hierarchy.isA(type, REPOSITORY)) {
        return null;
      }
      List<Class<?>> queries = codeOf(type);
      return proxy -> standInForRepository(proxy, queries);
    }
    String kind = Hierarchy.nearestOf(CLIENTS, type);
    boolean isReal =
        Proxy.isProxyClass(type)
            || Hierarchy.of(type).stream()
                .anyMatch(
                    level -> !level.isInterface() && MAKERS.matcher(level.getName()).matches());
    return kind == null || !isReal
        ? null
        : client -> new StandIn(clientOf(kind, client), List.of());
  }

  private static StandIn standInForRepository(Object proxy, List<Class<?>> queries)
      throws ReflectiveOperationException {
    Object target = SpringProxies.targetOf(proxy);
    // A proxy for aspects, or a lazy or scoped one, stands in front of the repository's own.
    return target != null && SpringProxies.isProxy(target.getClass())
        ? SpringProxies.withAdvice(target, proxy)
        : new StandIn(clientOf(kindOf(queries), target == null ? proxy : target), queries);
  }

  /** A proxy without a target, such as an HTTP interface, gets its answers from elsewhere. */
  static StandIn standInForRemote(Object proxy) throws ReflectiveOperationException {
    List<Class<?>> requests = codeOf(proxy.getClass());
    return new StandIn(
        List.of(clientOf(kindOf(requests), proxy), ServerAddresses.ofRequests(proxy)), requests);
  }

  /** The queries or requests are in the names and annotations of the proxy's interfaces. */
  private static List<Class<?>> codeOf(Class<?> proxy) {
    List<Class<?>> code = new ArrayList<>();
    for (Class<?> type : Hierarchy.of(proxy)) {
      if (type.isInterface() && !Jdk.owns(type) && !SpringObjects.isSprings(type)) {
        code.add(type);
        try {
          code.add(Class.forName(type.getName() + "Impl", false, type.getClassLoader()));
        } catch (ClassNotFoundException none) {
          // Only some repositories have a hand-written part, which Spring Data finds by this name.
        }
      }
    }
    return code;
  }

  private static String kindOf(List<Class<?>> code) {
    return code.isEmpty() ? "proxy" : code.get(0).getName();
  }

  private static Client clientOf(String kind, Object client) throws ReflectiveOperationException {
    List<Object> ways = Wiring.nearest(client, WAYS_OUT);
    if (ways.isEmpty()) {
      return new Client(kind, null, null, false);
    }
    Object way = ways.get(0);
    return Wiring.isA(way, DATA_SOURCE)
        ? new Client(kind, way, "", isInWritingTransaction(client))
        : new Client(kind, null, ServerAddresses.of(way), false);
  }

  private static boolean isInWritingTransaction(Object client) throws ReflectiveOperationException {
    Class<?> transactions =
        Class.forName(
            "org.springframework.transaction.support.TransactionSynchronizationManager",
            true,
            client.getClass().getClassLoader());
    return (Boolean) transactions.getMethod("isActualTransactionActive").invoke(null)
        && !(Boolean) transactions.getMethod("isCurrentTransactionReadOnly").invoke(null);
  }
}
