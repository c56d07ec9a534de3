package dev.memostore.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.springframework.util.FileSystemUtils.deleteRecursively;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Function;
import java.util.stream.IntStream;
import redis.clients.jedis.Jedis;
import redis.embedded.core.ExecutableProvider;

/** A real Redis server on loopback, which keeps nothing on disk. */
public final class RedisServer implements AutoCloseable {
  public static final String HOST = "127.0.0.1";

  private static final int CLUSTER_BUS_OFFSET = 10_000;
  private static final int SLOTS = 16_384;
  private static File executable;

  private final Path dir = Files.createTempDirectory("redis");
  private final int port = freePort();
  private final List<String> options;
  private final Thread reaper = new Thread(this::kill);
  private volatile Process process;

  private RedisServer(String... options) throws IOException {
    this.options = List.of(options);
    Runtime.getRuntime().addShutdownHook(reaper);
    restart();
  }

  /** Starts a server with options as on its command line, such as {@code "--maxmemory", "2mb"}. */
  public static RedisServer start(String... options) {
    try {
      return new RedisServer(options);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** The primaries of a new cluster that is ready for use. Each must be closed. */
  public static List<RedisServer> startCluster(int size) {
    List<RedisServer> nodes = new ArrayList<>();
    for (int i = 0; i < size; i++) {
      RedisServer node = start("--cluster-enabled", "yes");
      int[] slots = IntStream.range(SLOTS * i / size, SLOTS * (i + 1) / size).toArray();
      node.ask(jedis -> jedis.clusterAddSlots(slots));
      // Nodes with equal epochs would dispute a slot that is moved soon after.
      node.ask(jedis -> jedis.clusterSetConfigEpoch(nodes.size() + 1));
      nodes.forEach(other -> other.ask(jedis -> jedis.clusterMeet(HOST, node.port)));
      nodes.add(node);
    }
    for (RedisServer node : nodes) {
      Eventually.holds(() -> node.ask(Jedis::clusterInfo).contains("cluster_state:ok"));
    }
    return nodes;
  }

  /** Below the ports that the system hands out, so that it stays free while a server is down. */
  public static int freePort() throws IOException {
    InetAddress loopback = InetAddress.getLoopbackAddress();
    for (int attempt = 1; ; attempt++) {
      int port = ThreadLocalRandom.current().nextInt(12_000, 22_000);
      try (ServerSocket own = new ServerSocket(port, 1, loopback);
          ServerSocket bus = new ServerSocket(port + CLUSTER_BUS_OFFSET, 1, loopback)) {
        return port;
      } catch (IOException taken) {
        if (attempt == 100) {
          throw taken;
        }
      }
    }
  }

  private static synchronized File executable() throws IOException {
    if (executable == null) {
      executable = ExecutableProvider.newJarResourceProvider().get();
    }
    return executable;
  }

  /** Starts again on the same port, empty. */
  public void restart() throws IOException {
    kill();
    List<String> command = new ArrayList<>(List.of(executable().getPath()));
    command.addAll(List.of("--bind", HOST, "--port", Integer.toString(port), "--save", ""));
    command.addAll(options);
    process =
        new ProcessBuilder(command)
            .directory(dir.toFile())
            .redirectErrorStream(true)
            .redirectOutput(dir.resolve("log").toFile())
            .start();
    Eventually.holds(() -> !process.isAlive() || log().contains("Ready to accept connections"));
    assertThat(process.isAlive()).as("Redis runs, after:%n%s", log()).isTrue();
  }

  private String log() throws IOException {
    return new String(Files.readAllBytes(dir.resolve("log")), UTF_8);
  }

  public int port() {
    return port;
  }

  public URI uri() {
    return URI.create("redis://" + HOST + ":" + port);
  }

  /** Runs commands on a connection of their own. */
  public <T> T ask(Function<Jedis, T> commands) {
    try (Jedis jedis = new Jedis(HOST, port, 60_000)) {
      return commands.apply(jedis);
    }
  }

  public List<String> keys(String pattern) {
    return ask(jedis -> List.copyOf(jedis.keys(pattern)));
  }

  /** Keeps connections open, but answers nothing until {@link #thaw}. */
  public void freeze() throws IOException, InterruptedException {
    signal("STOP");
  }

  public void thaw() throws IOException, InterruptedException {
    signal("CONT");
  }

  private void signal(String name) throws IOException, InterruptedException {
    Process kill = new ProcessBuilder("sh", "-c", "kill -" + name + " " + process.pid()).start();
    assertThat(kill.waitFor()).isZero();
  }

  /** {@code kill -9}. */
  public void kill() {
    if (process != null) {
      process.destroyForcibly().onExit().join();
    }
  }

  @Override
  public void close() throws IOException {
    kill();
    if (Runtime.getRuntime().removeShutdownHook(reaper)) {
      deleteRecursively(dir);
    }
  }
}
