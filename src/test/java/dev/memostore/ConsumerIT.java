package dev.memostore;

import static org.assertj.core.api.Assertions.assertThat;

import dev.memostore.testing.ChildJvm;
import dev.memostore.testing.RedisServer;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.jar.JarFile;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Runs the project in src/it/consumer, which Maven has built against the installed library. */
class ConsumerIT {
  private static final Path TARGET = Path.of("target").toAbsolutePath();
  private static final Path REPOSITORY = TARGET.resolve("it-repository");
  private static final Path BUILT = TARGET.resolve("it/consumer/target");
  private static final Path APP = BUILT.resolve("app.jar");
  private static final Path ALL_JAR =
      REPOSITORY.resolve(
          "dev/memostore/memostore/%1$s/memostore-%1$s-all.jar"
              .formatted(System.getProperty("project.version")));
  private static final int ENOUGH_FOR_A_TABLE = 3_000;

  private static List<Path> dependencies;

  @TempDir Path temp;

  enum Launch {
    CLASS_PATH,
    FAT_JAR,
    MODULE_PATH,
    ALL_JAR
  }

  @BeforeAll
  static void readWhatMavenResolved() throws IOException {
    try (JarFile jar = new JarFile(APP.toFile())) {
      String listed = jar.getManifest().getMainAttributes().getValue("Class-Path");
      dependencies = Stream.of(listed.split(" ")).map(REPOSITORY::resolve).toList();
    }
  }

  private static String jars() {
    return Stream.concat(Stream.of(APP), dependencies.stream())
        .map(Path::toString)
        .collect(Collectors.joining(File.pathSeparator));
  }

  private ChildJvm.Exit run(Launch launch, String main, Object... args) {

    List<Object> command =
        new ArrayList<>(
            switch (launch) {
              case CLASS_PATH -> List.of("-cp", jars(), main);
              case FAT_JAR -> List.of("-cp", BUILT.resolve("fat.jar").toString(), main);
              case MODULE_PATH -> List.of("-p", jars(), "-m", "app/" + main);
              case ALL_JAR -> List.of("-cp", APP + File.pathSeparator + ALL_JAR, main);
            });
    command.addAll(List.of(args));
    return java(command.toArray());
  }

  private ChildJvm.Exit java(Object... args) {
    return ChildJvm.run(ChildJvm.java(args).directory(temp.toFile()));
  }

  private static List<String> quietly(ChildJvm.Exit exit) {
    assertThat(exit.succeeded().err()).isEmpty();
    return exit.lines();
  }

  private static List<String> fileNamesIn(Path directory) throws IOException {
    try (Stream<Path> files = Files.walk(directory)) {
      return files.map(file -> file.getFileName().toString()).toList();
    }
  }

  @Test
  void theLibraryBringsAtMostTwelveMegabytesAndNothingOptional() throws IOException {
    long bytes = 0;
    for (Path jar : dependencies) {
      bytes += Files.size(jar);
    }
    System.out.println("A consumer gets " + dependencies.size() + " jars of " + bytes + " bytes");
    assertThat(bytes).isLessThanOrEqualTo(12_000_000);
    assertThat(dependencies)
        .map(jar -> jar.getFileName().toString())
        .anyMatch(name -> name.startsWith("memostore-"))
        .noneMatch(name -> name.matches("(picocli|gson|spring|micrometer|jedis|slf4j).*"));
  }

  /** What Maven never sees, it can neither swap for another version nor strip of dependencies. */
  @Test
  void theApplicationSharesOnlyKryoByteBuddyAndJSpecify() {
    assertThat(dependencies)
        .map(jar -> jar.getParent().getParent().getFileName().toString())
        .containsExactlyInAnyOrder(
            "memostore", "kryo", "reflectasm", "objenesis", "minlog", "byte-buddy", "jspecify");
  }

  @Test
  void whatThePlainJarStoredHitsWithTheJarThatHoldsEverything() {
    assertThat(quietly(run(Launch.CLASS_PATH, "app.Main"))).endsWith("0 hits, 3 misses");
    assertThat(quietly(run(Launch.ALL_JAR, "app.Main"))).endsWith("3 hits, 0 misses");
  }

  /** The profile puts old versions of ASM, Kryo, MapDB and the others in {@code target/crowd}. */
  @Test
  @Tag("ecosystem")
  void theApplicationsOlderLibrariesChangeNothing() throws IOException {
    assertThat(fileNamesIn(TARGET.resolve("crowd"))).anyMatch(name -> name.startsWith("kryo-"));
    String crowd = TARGET.resolve("crowd") + File.separator + "*" + File.pathSeparator;
    String plain = crowd + jars();
    assertThat(quietly(java("-cp", plain, "app.Main"))).endsWith("0 hits, 3 misses");
    assertThat(quietly(java("-cp", plain, "app.Many", ENOUGH_FOR_A_TABLE))).endsWith("0 hits");
    for (String path : List.of(plain, jars(), crowd + APP + File.pathSeparator + ALL_JAR)) {
      assertThat(quietly(java("-cp", path, "app.Main"))).as(path).endsWith("3 hits, 0 misses");
      assertThat(quietly(java("-cp", path, "app.Many", 100))).as(path).endsWith("100 hits");
    }
  }

  /** To resolve a range, Maven asks for the list of versions, and leaves a record of asking. */
  @Test
  void noVersionRangeIsResolved() throws IOException {
    assertThat(fileNamesIn(REPOSITORY))
        .filteredOn(name -> name.startsWith("maven-metadata") || name.startsWith("resolver-status"))
        .containsOnly("maven-metadata-local.xml");
  }

  @ParameterizedTest
  @EnumSource
  void theSecondJvmHitsWithCallWrapAndCreate(Launch launch) {
    for (String counts : List.of("0 hits, 3 misses", "3 hits, 0 misses")) {
      assertThat(quietly(run(launch, "app.Main")))
          .containsExactly(
              "route to Point[x=1, y=1]", "route to Point[x=2, y=2]", "Point[x=3, y=3]", counts);
    }
  }

  @ParameterizedTest
  @EnumSource
  void tablesAreWrittenReadAndVerified(Launch launch) throws IOException {
    assertThat(quietly(run(launch, "app.Many", ENOUGH_FOR_A_TABLE))).containsExactly("0 hits");
    assertThat(fileNamesIn(temp)).anyMatch(name -> name.endsWith(".table"));
    assertThat(quietly(run(launch, "app.Many", 100))).containsExactly("100 hits");
    ChildJvm.Exit verify = java("-jar", TARGET.resolve("memostore-cli.jar"), "verify");
    // A slow run shows its progress.
    assertThat(verify.succeeded().err().lines()).allMatch(line -> line.matches("\\d+/\\d+ done"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"argument", "result", "wrap", "create"})
  void aPackageThatIsNotOpenedIsNamedWithTheLineToAdd(String use) {
    assertThat(run(Launch.MODULE_PATH, "app.closed.Main", use).succeeded().err())
        .contains("Add \"opens app.closed to dev.memostore;\"");
  }

  @ParameterizedTest
  @EnumSource(names = {"CLASS_PATH", "MODULE_PATH"})
  void remoteWithoutJedisNamesTheDependency(Launch launch) throws IOException {
    try (RedisServer server = RedisServer.start()) {
      assertThat(quietly(run(launch, "app.Share", server.uri())))
          .singleElement()
          .asString()
          .contains("Add the dependency redis.clients:jedis:");
    }
  }

  @Test
  void theCommandLineWithoutItsLibrariesNamesThem() {
    ChildJvm.Exit exit = run(Launch.CLASS_PATH, "dev.memostore.cli.Main", "stats");
    assertThat(exit.code()).isEqualTo(1);
    assertThat(exit.err().lines())
        .singleElement()
        .asString()
        .contains("memostore-cli.jar", "info.picocli:picocli:", "com.google.code.gson:gson:");
  }
}
