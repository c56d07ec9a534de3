package dev.memostore;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.ServerSocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.logging.Level;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Input files, declared outputs, and what callers inherit. */
class FilesTest extends StoreFixture {
  private void export(Path input, Path output) throws IOException {
    store
        .named("export")
        .outputs(output)
        .run(() -> Files.writeString(output, ran(Files.readString(input) + "!")));
  }

  @Test
  void aJobIsSkippedOnlyWhileItsInputsAndOutputsAreUnchanged() throws IOException {
    Path input = write("in", "a");
    Path output = temp.resolve("out");
    export(input, output);
    export(input, output);
    reopen();
    export(input, output);
    assertThat(runs).hasValue(1);

    write("out", "x!");
    export(input, output);
    Files.delete(output);
    export(input, output);
    assertThat(output).hasContent("a!");
    write("in", "b");
    export(input, output);
    assertThat(output).hasContent("b!");
    write("in", "a");
    export(input, output);

    assertThat(output).hasContent("a!");
    assertThat(reasons(MemoEvent.Kind.MISS))
        .containsExactly(
            Reason.NEW_ARGUMENTS,
            Reason.OUTPUT_CHANGED,
            Reason.OUTPUT_CHANGED,
            Reason.FILE_CHANGED,
            Reason.OUTPUT_CHANGED);
  }

  static class Splitter {
    @Memoize
    void split(String text, @Output Path folder) throws IOException {
      Files.createDirectories(folder);
      for (String word : text.split(" ", -1)) {
        Files.writeString(folder.resolve(word), word);
      }
    }
  }

  @Test
  void anOutputParameterMayBeADirectory() throws IOException {
    Splitter splitter = store.create(Splitter.class);
    Path folder = temp.resolve("words");
    splitter.split("a b", folder);
    splitter.split("a b", folder);
    Files.delete(folder.resolve("b"));
    splitter.split("a b", folder);
    assertThat(folder.resolve("b")).exists();
    assertThat(store.stats().hits()).isEqualTo(1);
  }

  @Test
  void aJobWithoutOutputsIsRefused() {
    assertThatThrownBy(() -> store.named("job").run(() -> ran("x")))
        .hasMessage(
            "Cannot run job: it has no result and no outputs, so skipping it would lose its effect. Declare what it writes with outputs(...).");
  }

  @Test
  void touchingAFileHitsAndRewritingItInTheSameTickDoesNot() throws IOException {
    Memo1<Path, String> read = store.named("read").function(file -> ran(Files.readString(file)));
    Path file = write("in", "a");
    read.apply(file);
    FileTime time = FileTime.fromMillis(1_000_000);
    Files.setLastModifiedTime(file, time);
    assertThat(read.apply(file)).isEqualTo("a");
    Files.setLastModifiedTime(write("in", "b"), time);
    assertThat(read.explain(file)).hasToString("miss, file changed: " + file);
    assertThat(read.apply(file)).isEqualTo("b");
    assertThat(runs).hasValue(2);
  }

  private static String readDeclared(String name) throws IOException {
    MemoStore.dependsOn(Path.of(name));
    return Files.readString(Path.of(name));
  }

  private Memo1<String, String> declared() {
    return store.named("declared").function(FilesTest::readDeclared);
  }

  @Test
  void aDeclaredFileCountsInLaterRuns() throws IOException {
    String name = write("in", "a").toString();
    declared().apply(name);
    reopen();
    assertThat(declared().isStored(name)).isTrue();
    write("in", "b");
    assertThat(declared().explain(name)).hasToString("miss, file changed: " + name);
    assertThat(declared().apply(name)).isEqualTo("b");
  }

  enum Inner {
    COMPUTES,
    HITS_MEMORY,
    HITS_DISK,
    IS_BYPASSED
  }

  @ParameterizedTest
  @EnumSource
  void aCallerInheritsTheFilesOfItsCalls(Inner inner) throws IOException {
    String declaredName = write("declared", "a").toString();
    String passedName = write("passed", "1").toString();
    Supplier<Memo1<Path, String>> passed = () -> store.named("passed").function(Files::readString);
    if (inner == Inner.HITS_MEMORY || inner == Inner.HITS_DISK) {
      declared().apply(declaredName);
      passed.get().apply(Path.of(passedName));
    }
    if (inner == Inner.HITS_DISK) {
      reopen();
    }
    boolean memoizes = inner != Inner.IS_BYPASSED;
    Memo1<String, String> first = declared().when(name -> memoizes);
    Memo1<Path, String> second = passed.get().when(file -> memoizes);
    Memo0<String> outer =
        store
            .named("outer")
            .function0(() -> ran(first.apply(declaredName) + second.apply(Path.of(passedName))));

    assertThat(outer.get() + outer.get()).isEqualTo("a1a1");
    write("declared", "b");
    assertThat(outer.get()).isEqualTo("b1");
    write("passed", "2");
    assertThat(outer.get()).isEqualTo("b2");
    assertThat(runs).hasValue(3);
  }

  @Test
  void aCallerInheritsTheFilesOfACallThatFailed() throws IOException {
    String name = temp.resolve("optional").toString();
    Memo1<String, String> inner = declared();
    Memo0<String> outer =
        store
            .named("outer")
            .function0(
                () -> {
                  try {
                    return inner.apply(name);
                  } catch (UncheckedIOException missing) {
                    return "default";
                  }
                });
    assertThat(outer.get()).isEqualTo("default");
    write("optional", "set");
    assertThat(outer.get()).isEqualTo("set");
  }

  @Test
  void aCallerIsNotSkippedOnceTheOutputOfItsJobIsGone() throws IOException {
    String input = write("in", "a").toString();
    String output = temp.resolve("out").toString();
    Memo0<String> pipeline =
        store
            .named("pipeline")
            .function0(
                () -> {
                  export(Path.of(input), Path.of(output));
                  return "done";
                });
    pipeline.get();
    assertThat(pipeline.isStored()).isTrue();
    Files.delete(Path.of(output));
    pipeline.get();
    assertThat(Path.of(output)).hasContent("a!");
  }

  @Test
  void aCallerInheritsTheOutputsOfABypassedJob() throws IOException {
    String name = temp.resolve("out").toString();
    Memo0<String> outer =
        store
            .named("outer")
            .function0(
                () ->
                    store
                        .named("job")
                        .outputs(Path.of(name))
                        .function0(() -> Files.writeString(Path.of(name), "x").toString())
                        .bypass());
    outer.get();
    assertThat(outer.isStored()).isTrue();
    Files.delete(Path.of(name));
    assertThat(outer.isStored()).isFalse();
  }

  @Test
  void aJobMayWriteIntoItsInputDirectory() throws IOException {
    String name = Files.createDirectory(temp.resolve("data")).toString();
    write("data/a", "a");
    Memo0<String> outer =
        store
            .named("outer")
            .function0(
                () -> {
                  Path folder = Path.of(name);
                  Path copy = folder.resolve("copy");
                  store
                      .named("copy")
                      .outputs(copy)
                      .run(() -> Files.write(copy, Files.readAllBytes(folder.resolve("a"))));
                  return ran("done");
                });
    assertThat(outer.get() + outer.get()).isEqualTo("donedone");
    write("data/a", "b");
    outer.get();
    assertThat(temp.resolve("data/copy")).hasContent("b");
    assertThat(runs).hasValue(2);
  }

  @Test
  void workerThreadsReportThroughTheScope() throws Exception {
    String direct = write("direct", "a").toString();
    String nested = write("nested", "1").toString();
    Memo1<String, String> inner = declared();
    Memo0<String> outer =
        store
            .named("outer")
            .function0(
                () -> {
                  MemoScope scope = MemoStore.scope();
                  CompletableFuture.runAsync(() -> scope.dependsOn(Path.of(direct))).get();
                  return Files.readString(Path.of(direct))
                      + CompletableFuture.supplyAsync(() -> scope.call(() -> inner.apply(nested)))
                          .get();
                });
    assertThat(outer.get()).isEqualTo("a1");
    assertThat(outer.isStored()).isTrue();
    write("direct", "b");
    assertThat(outer.get()).isEqualTo("b1");
    write("nested", "2");
    assertThat(outer.get()).isEqualTo("b2");
  }

  @Test
  void aFileThatChangesUnderTheComputationKeepsItUnstored() throws IOException {
    String name = write("in", "a").toString();
    String result =
        store
            .named("f")
            .call(
                () -> {
                  String content = readDeclared(name);
                  Files.writeString(Path.of(name), "b");
                  return content;
                });
    assertThat(result).isEqualTo("a");
    assertThat(store.stats().entries()).isZero();
    assertThat(log.warnings())
        .singleElement()
        .asString()
        .contains("the file " + name + " changed during the computation");
  }

  /** A store's listener stands for another process: no function can be seen to reach it. */
  private void whileComputing(Callable<?> change) {
    reopen(
        builder ->
            builder.listener(
                event -> {
                  if (event.function().equals("meanwhile") && event.kind() == MemoEvent.Kind.MISS) {
                    assertThatCode(change::call).doesNotThrowAnyException();
                  }
                }));
  }

  @Test
  void aListedFolderThatChangesUnderTheComputationIsNamedWithItsEntries() throws IOException {
    String data = Files.createDirectory(temp.resolve("data")).toString();
    Path old = write("data/old.dat", "1");
    whileComputing(() -> Files.move(old, old.resolveSibling("new.dat")));
    store
        .named("count")
        .call(() -> new File(data).list().length + store.named("meanwhile").get(() -> 0));
    assertThat(log.warnings())
        .singleElement()
        .asString()
        .contains(
            "the folder "
                + data
                + " (new.dat is new, old.dat is gone) changed during the computation");
  }

  @Test
  void aFolderWhoseContentChangesUnderTheComputationIsNamedWithTheFile() throws IOException {
    String data = Files.createDirectory(temp.resolve("data")).toString();
    write("data/a.dat", "1");
    write("data/job.out", "");
    whileComputing(() -> write("data/job.out", "started"));
    store
        .named("read")
        .call(
            () -> {
              MemoStore.dependsOn(Path.of(data));
              return store.named("meanwhile").get(() -> 0);
            });
    assertThat(log.warnings())
        .singleElement()
        .asString()
        .contains("the folder " + data + " (last written: job.out) changed during the computation");
  }

  record ByContent(Path folder) {}

  record NameOnly(@ByName Path folder) {}

  @Test
  void aKeyedFolderThatHoldsTheOutputsOfSeveralCallsIsWarnedOfOnce() throws IOException {
    ByContent config = new ByContent(Files.createDirectory(temp.resolve("out")));
    for (String item : List.of("a", "b", "c")) {
      if (item.equals("b")) {
        assertThat(log.warnings()).isEmpty();
        reopen();
      }
      store
          .named("convert")
          .outputs(config.folder().resolve(item))
          .run(() -> Files.writeString(config.folder().resolve(item), item));
    }
    assertThat(log.warnings())
        .singleElement()
        .asString()
        .startsWith(
            "Calls of convert will miss needlessly, because their key has the content of the folder "
                + config.folder()
                + ", which also holds the outputs of other calls, such as "
                + config.folder().resolve("a")
                + ".")
        .contains("@ByName");
  }

  @Test
  void anOutputFolderThatCountsByNameLetsEachCallHit() throws IOException {
    NameOnly config = new NameOnly(Files.createDirectory(temp.resolve("out")));
    for (String item : List.of("a", "b", "a", "b")) {
      store
          .named("convert")
          .outputs(config.folder().resolve(item))
          .run(() -> Files.writeString(config.folder().resolve(item), ran(item)));
    }
    assertThat(runs).hasValue(2);
    assertThat(log.warnings()).isEmpty();
  }

  @Test
  void oneOutputInAnInputFolderThatIsEditedIsNotWarnedOf() throws IOException {
    Path data = Files.createDirectory(temp.resolve("data"));
    for (String content : List.of("old", "new")) {
      write("data/in", content);
      store
          .named("copy")
          .outputs(data.resolve("out"))
          .run(
              () ->
                  Files.writeString(
                      data.resolve("out"), ran(Files.readString(data.resolve("in")))));
      reopen();
    }
    assertThat(runs).hasValue(2);
    assertThat(log.warnings()).isEmpty();
  }

  @Test
  void dependsOnOutsideAComputationWarnsOnce() {
    for (int i = 0; i < 2; i++) {
      MemoStore.dependsOn(temp);
    }
    assertThat(log.warnings())
        .singleElement()
        .asString()
        .contains(
            "FilesTest.dependsOnOutsideAComputationWarnsOnce",
            "belongs to no memoized computation");
  }

  @Test
  void aDirectoryThatHoldsTheStoreStillHits() throws IOException {
    write("in", "a");
    Memo1<Path, String> name = store.named("name").function(folder -> ran(folder.toString()));
    name.apply(temp);
    name.apply(temp);
    assertThat(runs).hasValue(1);
  }

  @Test
  void aRefreshWhoseOutputCannotBeCheckedStillRemovesTheFormerResult() throws IOException {
    Path output = Files.createDirectory(temp.resolve("output"));
    Memo0<Integer> job = store.named("job").outputs(output).function0(() -> runs.incrementAndGet());
    assertThat(job.get()).isEqualTo(1);
    Path socket = output.resolve("s");
    try (var channel = ServerSocketChannel.open(StandardProtocolFamily.UNIX)) {
      channel.bind(UnixDomainSocketAddress.of(socket));
      assertThat(job.refresh()).isEqualTo(2);
    }
    assertThat(reasons(MemoEvent.Kind.SKIPPED)).containsExactly(Reason.NOT_STORABLE);
    Files.delete(socket);
    assertThat(job.get()).isEqualTo(3);
  }

  @Test
  void aFunctionMayNotCaptureTheScopeOfAnother() {
    Named inner = store.named("inner");
    assertThatThrownBy(
            () ->
                store.call(
                    () -> {
                      MemoScope scope = MemoStore.scope();
                      return inner.call(() -> scope.call(() -> 1));
                    }))
        .isInstanceOf(MemoException.class)
        .hasMessage(
            "Cannot build a key for inner: captured value 1 is the scope of another computation, so"
                + " what is declared to it would not count for this one. Call MemoStore.scope() or"
                + " MemoStore.dependsOn inside the function instead.");
  }

  @Test
  void aJobThatLeavesNoneOfItsOutputsIsNotSkipped() {
    Path misspelt = temp.resolve("reprot.txt");
    for (int run = 0; run < 2; run++) {
      store.named("report").outputs(misspelt).run(() -> ran(1));
    }
    assertThat(runs).hasValue(2);
    assertThat(log.at(Level.WARNING))
        .containsExactly(
            "The result of report was not stored: it has no result and wrote none of its outputs, such as "
                + misspelt
                + ". Declare the paths that it writes.");
  }
}
