package dev.memostore;

import static org.assertj.core.api.Assertions.assertThat;

import dev.memostore.testing.ChildJvm;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.jar.JarOutputStream;
import java.util.jar.Manifest;
import java.util.spi.ToolProvider;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.zip.CRC32;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The agent beside other agents, and with other ways of loading classes. */
@Tag("ecosystem")
class AgentNeighboursIT extends AgentRuns {
  private static final Path NEIGHBOURS = Path.of("target", "neighbours").toAbsolutePath();

  /** The library's jar, and those that it needs. */
  private static List<Path> libraries() {
    return Stream.of(ChildJvm.CLASS_PATH.split(File.pathSeparator))
        .map(Path::of)
        .filter(
            jar ->
                jar.getFileName()
                    .toString()
                    .matches(
                        "(memostore|kryo|minlog|reflectasm|objenesis|byte-buddy|jspecify)-\\d.*jar"))
        .toList();
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void besideJaCoCoItObservesAndCoverageIsStillMeasured(boolean isFirst) throws IOException {
    Path classes = JOB.compileTo(temp.resolve("classes"));
    String jacoco = "-javaagent:" + NEIGHBOURS.resolve("org.jacoco.agent-runtime.jar");
    Object[] both = {
      isFirst ? FLAG : jacoco,
      isFirst ? jacoco : FLAG,
      "-cp",
      ChildJvm.classPathWith(classes),
      "acme.Job"
    };
    assertFollowsItsFile(
        both, new Object[] {FLAG, "-cp", ChildJvm.classPathWith(classes), "acme.Job"});
    run(
        "-jar",
        NEIGHBOURS.resolve("org.jacoco.cli-nodeps.jar"),
        "report",
        "jacoco.exec",
        "--classfiles",
        classes,
        "--csv",
        "coverage.csv");
    // Only the constructor was missed.
    assertThat(Files.readAllLines(temp.resolve("coverage.csv")).get(1)).endsWith(",1,2");
  }

  @Test
  void besideMockitoMocksAnswerAndRetransformedClassesStayObserved() throws IOException {
    Path mockito = NEIGHBOURS.resolve("mockito-core.jar");
    Path classes =
        JOB.edit(
                "System.out.println(load(",
                """
        Job mock = org.mockito.Mockito.mock(Job.class);
        org.mockito.Mockito.when(mock.size()).thenReturn(2);
        org.mockito.Mockito.mock(java.io.FileInputStream.class);
        if (mock.size() + new Job().size() != 3) throw new AssertionError();
        System.out.println(load(""")
            .edit(
                "public class Job {",
                "public class Job { @dev.memostore.Memoize public int size() { return 1; }")
            .edit(
                "java.nio.file.Files.readString(java.nio.file.Path.of(name + \".txt\"))",
                "new String(new java.io.FileInputStream(name + \".txt\").readAllBytes())")
            .against(mockito)
            .compileTo(temp.resolve("classes"));
    String path =
        String.join(
            File.pathSeparator,
            classes.toString(),
            NEIGHBOURS.resolve("byte-buddy-agent.jar").toString(),
            ChildJvm.CLASS_PATH);
    // Mockito adds to the boot class path, of which a JVM that shares classes warns.
    assertFollowsItsFile(
        new Object[] {"-Xshare:off", FLAG, "-javaagent:" + mockito, "-cp", path, "acme.Job"},
        new Object[] {"-Xshare:off", "-javaagent:" + mockito, FLAG, "-cp", path, "acme.Job"});
  }

  @Test
  void inASpringBootJarItFindsTheLibraryInTheChildLoader() throws IOException {
    Manifest manifest = new Manifest();
    manifest.getMainAttributes().putValue("Manifest-Version", "1.0");
    manifest
        .getMainAttributes()
        .putValue("Main-Class", "org.springframework.boot.loader.launch.JarLauncher");
    manifest.getMainAttributes().putValue("Start-Class", "acme.Job");
    Path jar = temp.resolve("app.jar");
    try (JarOutputStream out = new JarOutputStream(Files.newOutputStream(jar), manifest);
        ZipFile loader = new ZipFile(NEIGHBOURS.resolve("spring-boot-loader.jar").toFile())) {
      for (ZipEntry entry : Collections.list(loader.entries())) {
        if (entry.getName().matches("org/.*|META-INF/services/.+")) {
          store(out, entry.getName(), loader.getInputStream(entry).readAllBytes());
        }
      }
      store(out, "BOOT-INF/classes/", new byte[0]);
      store(out, "BOOT-INF/classes/acme/", new byte[0]);
      store(
          out,
          "BOOT-INF/classes/acme/Job.class",
          Files.readAllBytes(JOB.compileTo(temp.resolve("classes")).resolve("acme/Job.class")));
      for (Path library : libraries()) {
        store(out, "BOOT-INF/lib/" + library.getFileName(), Files.readAllBytes(library));
      }
    }
    Object[] command = {FLAG, "-jar", jar};
    assertFollowsItsFile(command, command);
  }

  private static void store(JarOutputStream out, String name, byte[] content) throws IOException {
    CRC32 crc = new CRC32();
    crc.update(content);
    ZipEntry entry = new ZipEntry(name);
    entry.setMethod(ZipEntry.STORED);
    entry.setSize(content.length);
    entry.setCrc(crc.getValue());
    out.putNextEntry(entry);
    out.write(content);
  }

  @Test
  void onTheModulePathItMemoizesAPrivateMethodOfAClosedModule() throws IOException {
    Path classes = JOB.compileTo(temp.resolve("classes"));
    Path descriptor =
        Files.writeString(
            temp.resolve("module-info.java"), "module acme { requires dev.memostore; }");
    String modules =
        libraries().stream().map(Path::toString).collect(Collectors.joining(File.pathSeparator));
    assertThat(
            ToolProvider.findFirst("javac")
                .orElseThrow()
                .run(
                    System.out,
                    System.err,
                    "-p",
                    modules,
                    "-d",
                    classes.toString(),
                    descriptor.toString()))
        .isZero();
    Object[] command = {FLAG, "-p", classes + File.pathSeparator + modules, "-m", "acme/acme.Job"};
    assertFollowsItsFile(command, command);
  }
}
