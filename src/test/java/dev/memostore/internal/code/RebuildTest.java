package dev.memostore.internal.code;

import static org.assertj.core.api.Assertions.assertThat;

import dev.memostore.testing.ChildJvm;
import dev.memostore.testing.Sources;
import java.lang.reflect.Field;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.Callable;
import jdk.jshell.JShell;
import jdk.jshell.SnippetEvent;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** Files that may no longer be the code that runs. */
class RebuildTest {
  private static final String CHANGED = " changed after this JVM started";
  private static final Sources JOB =
      Jobs.job(
          """
          static int setting;
          static class Helper { static int get() { return 11; } }
          static Fn make() { return n -> Helper.get() + setting; }
          """);
  private static final Sources EDITED = JOB.edit("11", "12");

  @TempDir Path directory;

  /** What a JVM prints that takes its first fingerprint after {@code meanwhile}. */
  private static String fingerprintAfter(Path classPath, Callable<?> meanwhile) throws Exception {
    try (ChildJvm child =
        ChildJvm.start(ChildJvm.java("-cp", ChildJvm.classPathWith(classPath), "Job", "wait"))) {
      assertThat(child.readLine()).isEqualTo("loaded");
      meanwhile.call();
      return child.finish().succeeded().out().strip();
    }
  }

  @Test
  void aRebuildInMidRunIsUntracked() throws Exception {
    Path classes = JOB.compileTo(directory);
    assertThat(fingerprintAfter(classes, () -> EDITED.compileTo(classes))).contains(CHANGED);
  }

  @Test
  @DisabledOnOs(OS.WINDOWS)
  void aJarReplacedWithItsTimestampPreservedIsUntracked() throws Exception {
    Jobs jobs = new Jobs(directory);
    Path jar = jobs.jar("job.jar", jobs.compile(JOB));
    Path newer = jobs.jar("job.jar", jobs.compile(EDITED));
    Files.setLastModifiedTime(newer, Files.getLastModifiedTime(jar));
    assertThat(
            fingerprintAfter(
                jar, () -> Files.move(newer, jar, StandardCopyOption.REPLACE_EXISTING)))
        .startsWith(jar.toRealPath() + CHANGED);
  }

  @Test
  @DisabledOnOs(OS.WINDOWS)
  void aDirectoryMovedIntoPlaceIsUntracked() throws Exception {
    Path classes = JOB.compileTo(directory.resolve("classes"));
    Path newer = EDITED.compileTo(directory.resolve("newer"));
    Callable<Path> swap =
        () -> {
          Files.move(classes, directory.resolve("older"));
          return Files.move(newer, classes);
        };
    assertThat(fingerprintAfter(classes, swap)).contains(CHANGED);
  }

  @Test
  void filesBuiltJustBeforeTheStartOrDatedInTheFutureAreTracked() throws Exception {
    Path classes = JOB.compileTo(directory);
    Files.setLastModifiedTime(
        classes.resolve("Job.class"), FileTime.from(Instant.now().plus(Duration.ofDays(1))));
    assertThat(fingerprintAfter(classes, () -> Files.createFile(classes.resolve("output.txt"))))
        .isEqualTo(Jobs.digest(classes));
  }

  @Test
  void aRebuildAfterTheFingerprintCannotChangeTheCodeThatRuns() throws Exception {
    Fn function = (Fn) Jobs.make(Sources.load(JOB.compileTo(directory)));
    String digest = Jobs.digest(Fn.reach(function));
    EDITED.compileTo(directory);
    assertThat(function.apply(0)).isEqualTo(11);
    assertThat(Fn.describe(function)).isEqualTo(digest);
  }

  @Test
  @DisabledOnOs(OS.WINDOWS)
  void aJarOverwrittenAfterOneFingerprintLeavesTheNextUntracked() throws Exception {
    Jobs jobs = new Jobs(directory);
    Sources job = JOB.edit("Helper.get() + ", "");
    Path jar = jobs.jar("job.jar", jobs.compile(job));
    try (URLClassLoader loader = Sources.load(jar)) {
      Class<?> helper = loader.loadClass("Job$Helper");
      ReachableCode first = Fn.reach(Jobs.make(loader));
      Jobs.digest(first);
      Sources.jar(jar, jobs.compile(job.edit("11", "12")));
      assertThat(first.with(helper).untracked()).contains("Job$Helper cannot be read");
    }
  }

  @Test
  @DisabledOnOs(OS.WINDOWS)
  void underADebuggerEvenARebuildAfterTheFingerprintIsUntracked() throws Exception {
    Sources job = JOB.edit("\"loaded\"", "Fn.describe(function)");
    Path classes = job.compileTo(directory);
    String debugger =
        "-agentlib:jdwp=transport=dt_socket,server=y,suspend=n,quiet=y,address=127.0.0.1:0";
    try (ChildJvm child =
        ChildJvm.start(
            ChildJvm.java(debugger, "-cp", ChildJvm.classPathWith(classes), "Job", "wait"))) {
      assertThat(child.readLine()).isEqualTo(Jobs.digest(classes));
      job.edit("11", "12").compileTo(classes);
      assertThat(child.finish().out()).contains(CHANGED);
    }
  }

  @Test
  void aLaterLoaderOverNewFilesIsUntrackedButKeepsItsSettings() throws Exception {
    URL[] classes = {JOB.compileTo(directory).toUri().toURL()};
    try (var one = new URLClassLoader(classes, getClass().getClassLoader());
        var two = new URLClassLoader(classes, getClass().getClassLoader())) {
      ReachableCode reach = Fn.reach(Jobs.make(one));
      assertThat(reach.untracked()).contains(CHANGED);
      assertThat(reach.digest()).isNotEqualTo(Fn.reach(Jobs.make(two)).digest());
      assertThat(reach.settings()).map(Field::getName).containsExactly("setting");
    }
  }

  @Test
  void jshellIsUntrackedAndItsRedefinitionsChangeTheDigest() {
    try (JShell shell = JShell.builder().remoteVMOptions("-XX:TieredStopAtLevel=1").build()) {
      shell.addToClasspath(ChildJvm.CLASS_PATH);
      eval(shell, "import dev.memostore.internal.code.*;");
      eval(shell, "int helper() { return 11; }");
      eval(shell, "ReachableCode reach = Fn.reach((Fn) n -> helper());");
      eval(shell, "byte[] before = reach.digest();");
      assertThat(eval(shell, "reach.untracked()")).contains("JShell", "trackCode(false)");
      assertThat(eval(shell, "java.util.Arrays.equals(before, reach.digest())")).isEqualTo("true");
      eval(shell, "int helper() { return 12; }");
      assertThat(eval(shell, "java.util.Arrays.equals(before, reach.digest())")).isEqualTo("false");
    }
  }

  private static String eval(JShell shell, String snippet) {
    SnippetEvent event = shell.eval(snippet).get(0);
    assertThat(event.exception()).isNull();
    assertThat(event.status().isDefined()).as(snippet).isTrue();
    return event.value();
  }
}
