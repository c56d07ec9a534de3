package dev.memostore;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.memostore.testing.ChildJvm;
import dev.memostore.testing.NewerJdk;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.jar.Attributes;
import java.util.jar.JarOutputStream;
import java.util.jar.Manifest;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** The packaged agent, in the ways that it can be started. */
class AgentIT extends AgentRuns {
  @Test
  void itsCasesPassOnThisJdk() {
    assertThat(ChildJvm.run(AgentCases.command(temp, "-Xverify:all", FLAG)).succeeded().err())
        .isEmpty();
  }

  @Test
  @Tag("ecosystem")
  void itsCasesPassOnJdk25() throws IOException {
    assumeTrue(Runtime.version().feature() < 25, "the other test has done that");
    ProcessBuilder java = AgentCases.command(temp, "-Xverify:all", FLAG);
    java.command().set(0, NewerJdk.command(25, AgentCases.class).command().get(0));
    assertThat(ChildJvm.run(java).succeeded().err()).doesNotContain("memostore agent");
  }

  @Test
  void itMemoizesNamedMethodsOfAProgramWithoutTheLibraryAndReportsOtherNames() throws IOException {
    Path classes =
        JOB.edit(
                "@dev.memostore.Memoize(threshold = \"0\")",
                "static int size(Thread thread) { return 7; }")
            .edit("load(\"in\"))", "load(\"in\") + size(Thread.currentThread()))")
            .compileTo(temp.resolve("classes"));
    Files.writeString(temp.resolve("in.txt"), "old");
    Object[] command = {
      FLAG + "=memoize=acme.Job::load,acme.Job::size,acme.Job::lode,acme.Jop::load",
      "-Dmemostore.threshold=0",
      "-cp",
      classes,
      "acme.Job"
    };
    ChildJvm.Exit first = run(command);
    assertThat(first.lines()).containsExactly("working", "old7");
    assertThat(first.err())
        .contains(
            "memoize=acme.Job::lode matches nothing. That class declares: load, main, size.",
            "memoize=acme.Jop::load matched nothing",
            "Job.size runs unmemoized. Cannot build a key");
    assertThat(run(command).lines()).containsExactly("old7");
  }

  @Test
  @Tag("ecosystem")
  void anObservedResultHitsWithoutTheAgentAndAnUnobservedOneIsComputedAgain() throws IOException {
    Path classes =
        JOB.edit("@dev.memostore.Memoize(threshold = \"0\")", "")
            .edit("load(\"in\"))", "dev.memostore.MemoStore.global().call(() -> load(\"in\")))")
            .compileTo(temp.resolve("classes"));
    Object[] without = {
      "-Dmemostore.threshold=0", "-cp", ChildJvm.classPathWith(classes), "acme.Job"
    };
    Object[] with = Stream.concat(Stream.of(FLAG), Stream.of(without)).toArray();
    Files.writeString(temp.resolve("in.txt"), "old");
    assertThat(run(without).lines()).containsExactly("working", "old");
    assertFollowsItsFile(with, without);
  }

  @Test
  @Tag("ecosystem")
  void itStartsFromTheManifestOfAnExecutableJar() throws IOException {
    Manifest manifest = new Manifest();
    Attributes main = manifest.getMainAttributes();
    main.putValue("Manifest-Version", "1.0");
    main.putValue("Main-Class", "acme.Job");
    main.putValue("Launcher-Agent-Class", "dev.memostore.agent.Agent");
    main.putValue("Can-Retransform-Classes", "true");
    main.putValue(
        "Class-Path",
        Stream.concat(
                Stream.of(AgentCases.AGENT.toString()),
                Stream.of(ChildJvm.CLASS_PATH.split(File.pathSeparator)))
            .map(entry -> Path.of(entry).toUri().toString())
            .collect(Collectors.joining(" ")));
    Path jar = temp.resolve("job.jar");
    try (JarOutputStream out = new JarOutputStream(Files.newOutputStream(jar), manifest)) {
      out.putNextEntry(new ZipEntry("acme/Job.class"));
      Files.copy(JOB.compileTo(temp.resolve("classes")).resolve("acme/Job.class"), out);
    }
    Object[] command = {"-jar", jar};
    assertFollowsItsFile(command, command);
  }

  /** Spoils the agent's listener in mid-computation, as a fault of the agent's own would. */
  static final class Faulty {
    public static void main(String[] args) throws Exception {
      Memo1<Boolean, String> job =
          MemoStore.global()
              .named("job")
              .function(
                  fails -> {
                    if (fails) {
                      Class.forName("java.lang.$MemostoreBridge")
                          .getMethod("call", Object[].class, int.class)
                          .invoke(null, new Object[0], 0);
                    }
                    return "result";
                  });
      System.out.println(job.apply(true) + " " + job.isStored(true));
      System.out.println(job.apply(false) + " " + job.isStored(false));
    }
  }

  @Test
  void aFaultOfItsOwnTurnsObservationOffAndWhatWasHalfSeenIsNotStored() {
    ChildJvm.Exit exit =
        run(FLAG, "-Dmemostore.threshold=0", "-cp", ChildJvm.CLASS_PATH, Faulty.class.getName());
    assertThat(exit.lines()).containsExactly("result false", "result true");
    assertThat(exit.err())
        .containsOnlyOnce("WARNING")
        .contains("observation is off, because of a fault in the agent");
  }

  @Test
  void onAJdkThatItDoesNotRecognizeItSaysSoAndTheProgramRuns() throws IOException {
    // A JDK in which a method that is hooked has another name.
    Path patch = Files.createDirectories(temp.resolve("patch/java/io"));
    try (InputStream original = Object.class.getResourceAsStream("/java/io/File.class")) {
      String renamed =
          new String(original.readAllBytes(), StandardCharsets.ISO_8859_1)
              .replace("normalizedList", "normalisedList");
      Files.writeString(patch.resolve("File.class"), renamed, StandardCharsets.ISO_8859_1);
    }
    Files.writeString(temp.resolve("in.txt"), "old");
    ChildJvm.Exit exit =
        run(
            FLAG,
            "--patch-module",
            "java.base=patch",
            "-cp",
            ChildJvm.classPathWith(JOB.compileTo(temp.resolve("classes"))),
            "acme.Job");
    assertThat(exit.lines()).containsExactly("working", "old");
    assertThat(exit.err())
        .containsOnlyOnce("observation is off")
        .contains("it does not recognize java.io.File of this JDK");
  }

  @Test
  @Tag("ecosystem")
  void theExampleSkipsItsWorkUntilAFileChanges() throws IOException {
    Object[] command = {
      FLAG,
      "-cp",
      ChildJvm.classPathWith(Path.of("target", "examples").toAbsolutePath()),
      "examples.RegionTotals",
      "sales"
    };
    assertThat(run(command).lines())
        .endsWith("Adding up the sales", "{east=14, north=15, west=14}");
    assertThat(run(command).lines()).containsExactly("{east=14, north=15, west=14}");
    Files.writeString(temp.resolve("sales/west.txt"), "1");
    assertThat(run(command).lines())
        .containsExactly("Adding up the sales", "{east=14, north=15, west=1}");
  }

  @Test
  void itsJarHoldsOnlyItselfAndItsOwnAsm() throws IOException {
    try (ZipFile jar = new ZipFile(AgentCases.AGENT.toFile())) {
      assertThat(jar.stream().filter(entry -> !entry.isDirectory()).map(ZipEntry::getName))
          .contains("dev/memostore/agent/asm/ClassReader.class")
          .allMatch(name -> name.matches("dev/memostore/agent/.*|META-INF/.*"));
    }
  }
}
