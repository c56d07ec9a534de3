package shop;

import com.mongodb.client.MongoClients;
import dev.memostore.MemoStore;
import io.r2dbc.pool.ConnectionPool;
import io.r2dbc.pool.ConnectionPoolConfiguration;
import io.r2dbc.spi.ConnectionFactories;
import io.r2dbc.spi.ConnectionFactory;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import org.springframework.boot.r2dbc.ConnectionFactoryBuilder;
import org.springframework.data.mongodb.core.MongoTemplate;
import org.springframework.data.mongodb.core.ReactiveMongoTemplate;
import org.springframework.data.r2dbc.core.R2dbcEntityTemplate;
import org.springframework.data.redis.connection.RedisClusterConfiguration;
import org.springframework.data.redis.connection.RedisConfiguration;
import org.springframework.data.redis.connection.RedisSentinelConfiguration;
import org.springframework.data.redis.connection.RedisStandaloneConfiguration;
import org.springframework.data.redis.connection.RedisStaticMasterReplicaConfiguration;
import org.springframework.data.redis.connection.jedis.JedisConnectionFactory;
import org.springframework.data.redis.connection.lettuce.LettuceConnectionFactory;
import org.springframework.data.redis.core.ReactiveStringRedisTemplate;
import org.springframework.data.redis.core.StringRedisTemplate;
import org.springframework.r2dbc.core.DatabaseClient;
import org.springframework.web.client.RestClient;
import org.springframework.web.client.RestTemplate;
import org.springframework.web.client.support.RestClientAdapter;
import org.springframework.web.reactive.function.client.WebClient;
import org.springframework.web.service.annotation.GetExchange;
import org.springframework.web.service.invoker.HttpServiceProxyFactory;
import org.springframework.web.util.DefaultUriBuilderFactory;

/** Makes each kind of client for several servers, and prints which differences cause a miss. */
final class Clients {
  private record Server(int port, int database, String password) {
    String url(String scheme) {
      return scheme + "://ada:" + password + "@127.0.0.1:" + port + "/" + database;
    }

    String node() {
      return "127.0.0.1:" + port;
    }
  }

  interface Placed {
    @GetExchange("${url}")
    String get();
  }

  private final MemoStore store = MemoStore.inMemory();
  private final int port;
  private final int otherPort;

  /** Nothing listens on the ports. */
  Clients(int port, int otherPort) {
    this.port = port;
    this.otherPort = otherPort;
  }

  void print() {
    print("MongoClient", server -> MongoClients.create(server.url("mongodb")));
    print(
        "MongoTemplate",
        server ->
            new MongoTemplate(
                MongoClients.create(server.url("mongodb")), "db" + server.database()));
    print(
        "ReactiveMongoTemplate",
        server ->
            new ReactiveMongoTemplate(
                com.mongodb.reactivestreams.client.MongoClients.create(server.url("mongodb")),
                "db" + server.database()));
    print(
        "Jedis", server -> new StringRedisTemplate(new JedisConnectionFactory(standalone(server))));
    print(
        "ValueOperations",
        server -> new StringRedisTemplate(lettuce(standalone(server), server)).opsForValue());
    print(
        "sentinels",
        server ->
            new ReactiveStringRedisTemplate(
                lettuce(new RedisSentinelConfiguration("main", Set.of(server.node())), server)));
    print(
        "cluster",
        server -> lettuce(new RedisClusterConfiguration(List.of(server.node())), server));
    print(
        "replicas",
        server ->
            lettuce(new RedisStaticMasterReplicaConfiguration("127.0.0.1", server.port()), server));
    print("DatabaseClient", server -> DatabaseClient.create(r2dbc(server)));
    print(
        "R2dbcEntityTemplate",
        server ->
            new R2dbcEntityTemplate(
                new ConnectionPool(ConnectionPoolConfiguration.builder(r2dbc(server)).build())));
    print("RestClient", server -> RestClient.create(server.url("http") + "/{tenant}"));
    print("RestTemplate", Clients::restTemplate);
    print("WebClient", server -> WebClient.create(server.url("http")));
    print("placeholder", Clients::placed);
    print("driver", server -> ConnectionFactories.get(server.url("r2dbc:postgresql")));
  }

  private void print(String kind, Function<Server, Object> clients) {
    misses(kind, clients.apply(new Server(port, 1, "one")));
    System.out.println(
        kind
            + " counts by"
            + (misses(kind, clients.apply(new Server(otherPort, 1, "one"))) ? " port" : "")
            + (misses(kind, clients.apply(new Server(port, 2, "one"))) ? " database" : "")
            + (misses(kind, clients.apply(new Server(port, 1, "two"))) ? " password" : ""));
  }

  private boolean misses(String kind, Object client) {
    long before = store.stats().misses();
    store.named(kind).ttl(Duration.ofHours(1)).call(() -> client.getClass().getName());
    return store.stats().misses() > before;
  }

  private static RedisStandaloneConfiguration standalone(Server server) {
    var configuration = new RedisStandaloneConfiguration("127.0.0.1", server.port());
    configuration.setDatabase(server.database());
    configuration.setPassword(server.password());
    return configuration;
  }

  private static LettuceConnectionFactory lettuce(RedisConfiguration configuration, Server server) {
    ((RedisConfiguration.WithPassword) configuration).setPassword(server.password());
    if (configuration instanceof RedisConfiguration.WithDatabaseIndex indexed) {
      indexed.setDatabase(server.database());
    }
    return new LettuceConnectionFactory(configuration);
  }

  private static ConnectionFactory r2dbc(Server server) {
    return ConnectionFactoryBuilder.withUrl(server.url("r2dbc:postgresql")).build();
  }

  @SuppressWarnings("removal") // Spring 7 still has it.
  private static RestTemplate restTemplate(Server server) {
    RestTemplate template = new RestTemplate();
    template.setUriTemplateHandler(new DefaultUriBuilderFactory(server.url("http")));
    return template;
  }

  private static Placed placed(Server server) {
    return HttpServiceProxyFactory.builderFor(RestClientAdapter.create(RestClient.create()))
        .embeddedValueResolver(text -> text.replace("${url}", server.url("http")))
        .build()
        .createClient(Placed.class);
  }
}
