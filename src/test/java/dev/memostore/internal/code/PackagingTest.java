package dev.memostore.internal.code;

import static org.assertj.core.api.Assertions.assertThat;

import dev.memostore.internal.code.classfile.Rebuilds;
import dev.memostore.testing.ChildJvm;
import dev.memostore.testing.Sources;
import java.io.File;
import java.lang.reflect.Field;
import java.net.URI;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.CodeSigner;
import java.security.CodeSource;
import java.security.ProtectionDomain;
import java.util.ArrayList;
import java.util.List;
import org.apache.commons.codec.digest.DigestUtils;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.analysis.Analyzer;

/** Directories, jars, modules and resources. */
class PackagingTest {
  private static final Sources JOB =
      Jobs.job(
          """
          static int helper() { return 11; }
          static int unused() { return 22; }
          static Fn make() { return n -> helper() + new dev.memostore.internal.entry.Key(1, 2, 3).low(); }
          """);
  private static final Sources DEEP =
      Sources.of("package deep;\npublic class Deep { public static int get() { return 11; } }");
  private static final Sources LIB =
      Sources.of(
          """
          package lib;
          public abstract class Lib {
            protected abstract int hook();
            public int get() { return deep.Deep.get() + hook(); }
            int unused() { return 22; }
          }
          """);
  private static final Sources CALLER =
      Jobs.job(
          """
          static class Hooked extends lib.Lib { protected int hook() { return 33; } }
          static Fn make() { return n -> new Hooked().get(); }
          """);

  @TempDir Path directory;
  private Jobs jobs;

  @BeforeEach
  void createJobs() {
    jobs = new Jobs(directory);
  }

  private static Path locationOf(Class<?> type) throws Exception {
    return Path.of(type.getProtectionDomain().getCodeSource().getLocation().toURI());
  }

  private static Path write(Path file, String text) throws Exception {
    Files.createDirectories(file.getParent());
    return Files.writeString(file, text);
  }

  private static String printed(Object... javaArguments) {
    return ChildJvm.run(ChildJvm.java(javaArguments)).succeeded().out().strip();
  }

  @Test
  void theFunctionsOwnJarIsFollowedLikeADirectory() throws Exception {
    Path classes = jobs.compile(JOB);
    assertThat(Jobs.digest(classes))
        .isEqualTo(Jobs.digest(jobs.jar("job.jar", classes)))
        .isEqualTo(Jobs.digest(jobs.jar("job.jar", jobs.compile(JOB.edit("22", "23")))))
        .isNotEqualTo(Jobs.digest(jobs.jar("job.jar", jobs.compile(JOB.edit("11", "12")))));
  }

  @Test
  void thisLibraryDoesNotCountInsideAFatJar() throws Exception {
    Path classes = jobs.compile(JOB);
    Path fat = jobs.jar("fat.jar", classes, locationOf(Code.class));
    assertThat(printed("-cp", ChildJvm.classPathWith(fat), "Job")).isEqualTo(Jobs.digest(classes));
  }

  @Test
  void aBundledLibrarysConstantsAreNoSettings() throws Exception {
    Path classes =
        jobs.compile(
            Sources.of(
                Jobs.text(
                    "static Fn make() { return n -> org.lib.Lib.get() + org.lib.Lib.SHARED; }"),
                """
                package org.lib;
                public class Lib {
                  static final long SEED = System.nanoTime();
                  public static final long SHARED = System.nanoTime();
                  public static int level;
                  static Object hook;
                  static class Plugin { static { hook = "set"; } static int one() { return 1; } }
                  public static long get() { return SEED + level + Config.SIZE + Plugin.one() + hook.hashCode(); }
                  static class Config { static final int SIZE = Integer.getInteger("size", 1); }
                }
                """));
    assertThat(Jobs.reach(jobs.jar("fat.jar", classes)).settings())
        .map(Field::getName)
        .containsExactly("SIZE", "SHARED", "level");
    assertThat(Jobs.reach(classes).settings()).hasSize(5);
  }

  @Test
  void otherJarsCountWholeByContentWithTheJarsThatTheyCall() throws Exception {
    Path deepClasses = jobs.compile(DEEP);
    Path libClasses = jobs.compile(LIB.against(deepClasses));
    Path deep = jobs.jar("deep.jar", deepClasses);
    Path lib = jobs.jar("lib-1.0.jar", libClasses);
    Path job = jobs.compile(CALLER.against(lib));
    assertThat(Jobs.reach(job, lib, deep).parts()).containsKeys("lib.jar", "deep.jar");

    Path changedLib = jobs.jar("lib-1.0.jar", jobs.compile(LIB.edit("22", "23").against(deep)));
    Path changedDeep = jobs.compile(DEEP.edit("11", "12"));
    Path changedHook = jobs.compile(CALLER.edit("33", "34").against(lib));
    assertThat(
            List.of(
                Jobs.digest(job, lib, deep),
                Jobs.digest(job, changedLib, deep),
                Jobs.digest(job, lib, jobs.jar("deep.jar", changedDeep)),
                Jobs.digest(changedHook, lib, deep),
                // The jar calls into a directory.
                Jobs.digest(job, lib, deepClasses),
                Jobs.digest(job, lib, changedDeep)))
        .doesNotHaveDuplicates();

    write(libClasses.resolve("META-INF/MANIFEST.MF"), "Built-On: another day\n");
    write(libClasses.resolve("META-INF/maven/lib/pom.properties"), "#another day");
    assertThat(Jobs.digest(job, jobs.jar("renamed.jar", libClasses), deep))
        .isEqualTo(Jobs.digest(job, lib, deep));
  }

  @Test
  void aMultiReleaseJarCountsWithTheVersionThatRuns() throws Exception {
    Path content = jobs.compile(JOB);
    write(content.resolve("META-INF/MANIFEST.MF"), "Multi-Release: true\n");
    Path versioned = JOB.edit("11", "12").compileTo(content.resolve("META-INF/versions/17"));
    assertThat(Jobs.digest(jobs.jar("job.jar", content))).isEqualTo(Jobs.digest(versioned));
  }

  @Test
  void classesNestedInAJarAreFollowedThroughTheirLoader() throws Exception {
    Path content = directory.resolve("content");
    Path classes = JOB.compileTo(content.resolve("BOOT-INF/classes"));
    Path jar = jobs.jar("boot app.jar", content);
    URL nested = URI.create("jar:" + jar.toUri() + "!/BOOT-INF/classes/").toURL();
    ClassLoader parent = getClass().getClassLoader();
    try (URLClassLoader vouched = new URLClassLoader(new URL[] {nested}, parent);
        URLClassLoader late = new URLClassLoader(new URL[] {nested}, parent)) {
      Rebuilds.loaderCreated(vouched);
      assertThat(Fn.describe(Jobs.make(vouched))).isEqualTo(Jobs.digest(classes));
      assertThat(Fn.describe(Jobs.make(late))).startsWith(jar + " changed after this JVM started");
    }
  }

  @Test
  void aNamedModuleIsTrackedWithItsResources() throws Exception {
    Path module =
        jobs.compile(
            Sources.of(
                """
                package app;
                import dev.memostore.internal.code.Fn;
                public class Main {
                  public static void main(String[] args) {
                    Fn function = n -> Main.class.getResourceAsStream("rates.csv").read();
                    System.out.println(Fn.reach(function).parts().keySet() + Fn.describe(function));
                  }
                }
                """));
    var descriptor = new ClassWriter(0);
    descriptor.visit(61, Opcodes.ACC_MODULE, "module-info", null, null, null);
    descriptor.visitModule("app", 0, null).visitRequire("java.base", 0, null);
    Files.write(module.resolve("module-info.class"), descriptor.toByteArray());
    write(module.resolve("app/rates.csv"), "1");
    String onClassPath = printed("-cp", ChildJvm.classPathWith(module), "app.Main");
    assertThat(onClassPath).contains("resource app/rates.csv").matches(".*][0-9a-f]{40}");
    assertThat(
            printed(
                "-cp",
                ChildJvm.CLASS_PATH,
                "-p",
                jobs.jar("app.jar", module),
                "--add-reads",
                "app=ALL-UNNAMED",
                "-m",
                "app/app.Main"))
        .isEqualTo(onClassPath);
  }

  @Test
  void aResourceNamedByAConstantCounts() throws Exception {
    Path classes =
        jobs.compile(
            Jobs.job(
                """
                static Object load(String name) { return Job.class.getResourceAsStream(name); }
                static Fn make() { return n -> load("/data/rates.csv") + "data"; }
                """));
    String missing = Jobs.digest(classes);
    write(classes.resolve("data/rates.csv"), "1");
    String first = Jobs.digest(classes);
    write(classes.resolve("data/unnamed.csv"), "1");
    assertThat(first)
        .isNotEqualTo(missing)
        .isEqualTo(Jobs.digest(classes))
        .isEqualTo(Jobs.digest(jobs.jar("job.jar", classes)));

    ReachableCode running = Jobs.reach(classes);
    byte[] before = running.digest();
    Path rates = classes.resolve("data/rates.csv");
    for (var old = Rebuilds.changeTime(rates); Rebuilds.changeTime(rates).equals(old); ) {
      write(rates, "2");
    }
    assertThat(running.untracked()).startsWith(rates + " changed");
    assertThat(running.digest()).isNotEqualTo(before);
    assertThat(Jobs.digest(classes)).isNotEqualTo(first);
  }

  @Test
  void aProgramRunFromSourceIsTrackedAcrossRuns() throws Exception {
    String text =
        Jobs.text("static int helper() { return 11; }\nstatic Fn make() { return n -> helper(); }");
    // javac indexes every jar on the class path, so name only those that are needed.
    List<String> needed = new ArrayList<>();
    for (Class<?> type :
        List.of(
            Fn.class,
            Code.class,
            DigestUtils.class,
            ClassReader.class,
            ClassNode.class,
            Analyzer.class)) {
      needed.add(locationOf(type).toString());
    }
    Path source = write(directory.resolve("Job.java"), text);
    assertThat(printed("-cp", String.join(File.pathSeparator, needed), source))
        .isEqualTo(jobs.digest(Sources.of(text)));
  }

  @Test
  void aClassFileNewerThanAsmKnowsIsUntracked() throws Exception {
    Path classes = jobs.compile(JOB);
    byte[] bytes = Files.readAllBytes(classes.resolve("Job.class"));
    byte[] newer = bytes.clone();
    newer[7] = 120;
    Files.write(classes.resolve("Job.class"), newer);
    assertThat(Fn.describe(Jobs.make(defining(bytes, classes))))
        .contains("The code of Job cannot be read", "newer than ASM knows", "trackCode(false)");
  }

  @Test
  void aClassWithoutAFileIsUntracked() throws Exception {
    byte[] bytes = Files.readAllBytes(jobs.compile(JOB).resolve("Job.class"));
    assertThat(Fn.describe(Jobs.make(defining(bytes, directory))))
        .contains("The code of Job cannot be read: it was generated at run time");
  }

  private static ClassLoader defining(byte[] job, Path location) throws Exception {
    var domain =
        new ProtectionDomain(new CodeSource(location.toUri().toURL(), (CodeSigner[]) null), null);
    return new ClassLoader(Fn.class.getClassLoader()) {
      @Override
      protected Class<?> findClass(String name) throws ClassNotFoundException {
        return name.equals("Job")
            ? defineClass(name, job, 0, job.length, domain)
            : super.findClass(name);
      }
    };
  }
}
