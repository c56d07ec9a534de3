package dev.memostore;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.memostore.testing.ChildJvm;
import dev.memostore.testing.RedisServer;
import java.io.IOException;
import java.lang.module.ModuleDescriptor;
import java.lang.module.ModuleFinder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.LdcInsnNode;
import org.objectweb.asm.tree.MethodNode;

/** What the packaged jars hold. */
class JarsIT {
  private static final String LIBRARY = "target/memostore-" + System.getProperty("project.version");
  private static final Path CLASSES = Path.of("target/classes");
  private static final String ALL = "target/memostore-all.jar";
  private static final String CLI = "target/memostore-cli.jar";

  private static List<String> filesIn(String jar) throws IOException {
    try (ZipFile zip = new ZipFile(jar)) {
      return zip.stream().filter(entry -> !entry.isDirectory()).map(ZipEntry::getName).toList();
    }
  }

  private static String read(String jar, String name) throws IOException {
    try (ZipFile zip = new ZipFile(jar)) {
      return new String(zip.getInputStream(zip.getEntry(name)).readAllBytes(), UTF_8);
    }
  }

  @Test
  void theLibraryHoldsOnlyItself() throws IOException {
    assertThat(filesIn(LIBRARY + ".jar"))
        .contains("dev/memostore/MemoStore.class", "META-INF/licenses/ASM")
        .allMatch(name -> name.matches("dev/memostore/.*|META-INF/.*|module-info.class"));
    assertThat(filesIn(LIBRARY + "-sources.jar")).contains("dev/memostore/MemoStore.java");
  }

  @Test
  void theJarForCrowdedClassPathsHoldsNoClassUnderAnotherLibrarysName() throws IOException {
    assertThat(filesIn(ALL))
        .contains("dev/memostore/MemoStore.class", "META-INF/licenses/ASM")
        .allMatch(name -> name.matches("dev/memostore/.*|META-INF/.*(?<!class)"));
  }

  /**
   * Relocation rewrites each string that starts like a relocated package. One that names a class of
   * the application must be put together at run time, or keys would differ from jar to jar.
   */
  @Test
  void relocationLeavesTheLibrarysStringsAlone() throws IOException {
    try (ZipFile all = new ZipFile(ALL);
        Stream<Path> compiled = Files.walk(CLASSES)) {
      for (Path file : compiled.filter(path -> path.toString().endsWith(".class")).toList()) {
        ZipEntry entry = all.getEntry(CLASSES.relativize(file).toString().replace('\\', '/'));
        assertThat(stringsIn(all.getInputStream(entry).readAllBytes()))
            .as(entry.getName())
            .isEqualTo(stringsIn(Files.readAllBytes(file)));
      }
    }
  }

  private static List<String> stringsIn(byte[] classFile) {
    ClassNode node = new ClassNode();
    new ClassReader(classFile).accept(node, ClassReader.SKIP_DEBUG);
    List<String> strings = new ArrayList<>();
    for (MethodNode method : node.methods) {
      for (AbstractInsnNode instruction : method.instructions) {
        if (instruction instanceof LdcInsnNode load && load.cst instanceof String text) {
          strings.add(text);
        }
      }
    }
    return strings;
  }

  @Test
  void theModuleExportsAndTheJavadocCoversThePublicPackagesOnly() throws IOException {
    String[] api = {"dev.memostore", "dev.memostore.micrometer", "dev.memostore.spring"};
    ModuleDescriptor module =
        ModuleFinder.of(Path.of(LIBRARY + ".jar")).find("dev.memostore").orElseThrow().descriptor();
    assertThat(module.exports()).map(export -> export.source()).containsExactlyInAnyOrder(api);
    assertThat(read(LIBRARY + "-javadoc.jar", "element-list").lines())
        .containsExactlyInAnyOrder(api);
  }

  @Test
  void theCommandLineReachesRedisWithoutAWarning(@TempDir Path temp) throws IOException {
    MemoStore.open(temp.resolve(".memo")).close();
    try (RedisServer server = RedisServer.start()) {
      ProcessBuilder clear =
          ChildJvm.java("-jar", Path.of(CLI).toAbsolutePath(), "clear", "--remote");
      clear.environment().put("MEMOSTORE_REMOTE_URI", server.uri().toString());
      clear.environment().put("MEMOSTORE_REMOTE_SECRET", "s".repeat(32));
      assertThat(ChildJvm.run(clear.directory(temp.toFile())).succeeded().err()).isEmpty();
    }
  }

  @Test
  void theCommandLineKeepsTheLicencesAndNoticesOfWhatItBundles() throws IOException {
    assertThat(read(CLI, "META-INF/NOTICE")).contains("Objenesis");
    assertThat(read(CLI, "META-INF/NOTICE.txt")).contains("Apache Commons Codec");
    assertThat(read(CLI, "META-INF/LICENSE")).contains("Apache License");
    assertThat(read(CLI, "META-INF/LICENSE.txt")).contains("Apache License");
  }
}
