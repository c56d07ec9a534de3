package dev.memostore;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.memostore.testing.ChildJvm;
import dev.memostore.testing.RedisServer;
import java.io.IOException;
import java.net.URI;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.channels.FileLock;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;

/** A record stays true when files come and go, and when the store travels. */
class RecordTest extends StoreFixture {
  private Memo0<String> reading(Path file) {
    String name = "!" + file;
    return store
        .named("read")
        .function0(
            () -> {
              Path path = Path.of(new StringBuilder(name).deleteCharAt(0).toString());
              MemoStore.dependsOn(path);
              return ran(Files.readString(path));
            });
  }

  @Test
  void aFileThatAlternatesHitsForEachContent() throws IOException {
    for (String content : List.of("a", "b", "a", "b", "c", "a", "c", "b")) {
      assertThat(reading(write("in", content)).get()).isEqualTo(content);
      reopen();
    }
    assertThat(runs).hasValue(3);
  }

  @Test
  void invalidatingTakesTheResultsForAllContentsOutOfUse() throws IOException {
    reading(write("in", "a")).get();
    reading(write("in", "b")).get();
    reading(temp.resolve("in")).invalidate();
    reading(write("in", "a")).get();
    assertThat(reading(write("in", "b")).isStored()).isFalse();
  }

  @Test
  void anotherMachineHitsForEachContent() throws IOException {
    try (RedisServer server = RedisServer.start()) {
      String secret = "0123456789abcdef0123456789abcdef";
      for (String machine : List.of("first", "second")) {
        store =
            open(
                MemoStore.builder(temp.resolve(machine))
                    .threshold(Duration.ZERO)
                    .remote(server.uri(), secret));
        for (String content : machine.equals("first") ? List.of("a", "b") : List.of("b", "a")) {
          assertThat(reading(write("in", content)).get()).isEqualTo(content);
        }
        store.close();
      }
    }
    assertThat(runs).hasValue(2);
  }

  @Test
  void aPipelineThatRemovesItsTemporaryFileIsStored() throws IOException {
    Memo1<Path, String> step = store.named("step").function(Files::readString);
    Memo1<String, String> pipeline =
        store
            .named("pipeline")
            .function(
                text -> {
                  Path scratch = Files.writeString(Files.createTempFile("pipeline", ".txt"), text);
                  try {
                    return ran(step.apply(scratch));
                  } finally {
                    Files.delete(scratch);
                  }
                });
    assertThat(List.of(pipeline.apply("a"), pipeline.apply("a"))).containsOnly("a");
    assertThat(runs).hasValue(1);
    assertThat(log.warnings()).isEmpty();
  }

  @Test
  void aPipelineThatConsumesAnInputIsNotStored() throws IOException {
    Memo1<Path, String> step = store.named("step").function(Files::readString);
    String inbox = temp.resolve("inbox").toString();
    Memo0<String> consume =
        store
            .named("consume")
            .function0(
                () -> {
                  String text = step.apply(Path.of(inbox));
                  Files.delete(Path.of(inbox));
                  return text;
                });
    for (String content : List.of("a", "b")) {
      write("inbox", content);
      assertThat(consume.get()).isEqualTo(content);
    }
    assertThat(reasons(MemoEvent.Kind.SKIPPED))
        .containsExactly(Reason.KEY_CHANGED, Reason.KEY_CHANGED);
  }

  @Test
  void ignoredFilesAreInNoFolderAndExplainNamesTheFileThatIs() throws IOException {
    reopen(builder -> builder.ignoreFiles("**/.git/**", "*.log"));
    Path data = Files.createDirectory(temp.resolve("data"));
    write("data/a.csv", "1");
    Memo1<Path, Integer> byKey = store.named("key").function(folder -> ran(1));
    String name = data.toString();
    Memo0<Long> byRecord =
        store
            .named("record")
            .function0(
                () -> {
                  try (Stream<Path> files = Files.walk(Path.of(name))) {
                    return ran(files.count());
                  }
                });
    byKey.apply(data);
    byRecord.get();
    Files.createDirectory(data.resolve(".git"));
    write("data/.git/HEAD", "x");
    write("data/run.log", "x");
    assertThat(byKey.isStored(data)).isTrue();
    assertThat(byRecord.isStored()).isTrue();
    write("data/a.csv", "2");
    write("data/b.csv", "2");
    assertThat(List.of(byKey.explain(data).detail(), byRecord.explain().detail()))
        .containsOnly(data + " (a.csv changed, b.csv is new)");
  }

  @Test
  void aBadGlobIsRefusedAtOnce() {
    assertThatThrownBy(() -> builder().ignoreFiles("[a"))
        .isInstanceOf(MemoException.class)
        .hasMessageContaining("\"[a\": it is not a glob");
  }

  /** Reads the one file in "rules", whose name is not ASCII, in a nested call. */
  public static final class Checkout {
    public static void main(String[] args) throws IOException {
      try (MemoStore store = MemoStore.builder(Path.of(".memo")).threshold(Duration.ZERO).open();
          Stream<Path> rules = Files.list(Path.of("rules"))) {
        RULES.set(rules.findFirst().orElseThrow().toAbsolutePath());
        System.out.println(
            store
                .named("outer")
                .call(
                    () -> {
                      System.out.println("working");
                      return store
                          .named("inner")
                          .call(
                              () -> {
                                MemoStore.dependsOn(RULES.get());
                                return Files.readString(RULES.get());
                              });
                    }));
      }
    }

    @NotKey private static final AtomicReference<Path> RULES = new AtomicReference<>();
  }

  private static List<String> runIn(Path checkout) {
    ProcessBuilder command = ChildJvm.command(Checkout.class).directory(checkout.toFile());
    command.environment().put("LC_ALL", "C");
    return ChildJvm.run(command).succeeded().lines();
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void aCopiedCheckoutSeesItsOwnFilesUnderAnyLocale() throws Exception {
    Path original = temp.resolve("original");
    Path copy = temp.resolve("copy");
    Path file =
        Path.of(
            URI.create(Files.createDirectories(original.resolve("rules")).toUri() + "%C3%A9.txt"));
    Files.writeString(file, "old");
    assertThat(runIn(original)).containsExactly("working", "old");
    assertThat(
            new ProcessBuilder("cp", "-r", original.toString(), copy.toString()).start().waitFor())
        .isZero();
    assertThat(runIn(copy)).containsExactly("old");
    Files.writeString(copy.resolve(original.relativize(file)), "new");
    assertThat(runIn(copy)).containsExactly("working", "new");
  }

  @Test
  @DisabledOnOs(OS.WINDOWS)
  void aSwitchedLinkIsSeenAlsoIfTheCodeResolvesIt() throws IOException {
    String link = Files.createSymbolicLink(temp.resolve("current"), write("v1", "a")).toString();
    Memo0<String> read =
        store.named("read").function0(() -> Files.readString(Path.of(link).toRealPath()));
    read.get();
    Files.delete(Path.of(link));
    Files.createSymbolicLink(Path.of(link), write("v2", "b"));
    assertThat(read.get()).isEqualTo("b");
  }

  @Test
  @DisabledOnOs(OS.WINDOWS)
  void anOutputThatLostItsExecuteBitIsMadeAgain() throws IOException {
    Path script = temp.resolve("run.sh");
    for (int run = 0; run < 2; run++) {
      store
          .named("script")
          .outputs(script)
          .run(() -> ran(Files.writeString(script, "true").toFile().setExecutable(true)));
      assertThat(script.toFile().setExecutable(false, false)).isTrue();
    }
    assertThat(runs).hasValue(2);
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void hashingADatabaseLeavesItsLocksInPlace() throws IOException {
    Path database = write("sales.db", "SQLite format 3\0");
    String inode = ":" + Files.getAttribute(database, "unix:ino") + " ";
    try (FileChannel channel = FileChannel.open(database, StandardOpenOption.WRITE);
        FileLock lock = channel.lock()) {
      Memo1<Path, Integer> count = store.named("count").function(file -> runs.incrementAndGet());
      assertThat(count.apply(database)).isOne();
      channel.write(ByteBuffer.wrap(new byte[] {1}), 100);
      assertThat(count.apply(database)).isEqualTo(2);
      assertThat(Files.readString(Path.of("/proc/locks"))).contains(inode);
    }
  }
}
