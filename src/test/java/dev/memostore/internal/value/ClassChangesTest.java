package dev.memostore.internal.value;

import static dev.memostore.internal.value.RoundTrip.CODEC;
import static dev.memostore.internal.value.RoundTrip.LOADER;
import static dev.memostore.internal.value.RoundTrip.bytes;
import static dev.memostore.internal.value.RoundTrip.read;
import static dev.memostore.internal.value.RoundTrip.refusal;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.OutputStream;
import java.lang.module.Configuration;
import java.lang.module.ModuleFinder;
import java.lang.ref.WeakReference;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Writes with one version of a program, and reads with another. */
class ClassChangesTest {
  @TempDir Path dir;

  /** Compiles {@code members} into a class Job, whose {@code make()} gives the result. */
  private URLClassLoader job(String members) throws IOException {
    Path classes = Files.createTempDirectory(dir, "classes");
    Path source = classes.resolve("Job.java");
    Files.writeString(
        source,
        "import java.io.*; import java.util.*; import java.util.function.*; public class Job {"
            + members
            + "}");
    javac(source.toString());
    return new URLClassLoader(new URL[] {classes.toUri().toURL()}, null);
  }

  private static void javac(String... args) {
    String[] all = Stream.concat(Stream.of("-proc:none"), Stream.of(args)).toArray(String[]::new);
    assertThat(ToolProvider.getSystemJavaCompiler().run(null, null, null, all)).isZero();
  }

  private static String making(String expression) {
    return " public static Object make() { return " + expression + "; }";
  }

  private static Object make(ClassLoader job) throws ReflectiveOperationException {
    return job.loadClass("Job").getMethod("make").invoke(null);
  }

  private Object afterEdit(String before, String after) throws Exception {
    try (URLClassLoader old = job(before);
        URLClassLoader edited = job(after)) {
      Object value = read(CODEC, bytes(CODEC, make(old), old), edited);
      return value instanceof Supplier<?> supplier ? supplier.get() : value;
    }
  }

  private void assertMiss(String before, String after, String reason) {
    assertThatThrownBy(() -> afterEdit(before, after))
        .isExactlyInstanceOf(IOException.class)
        .hasMessageContaining(reason);
  }

  @Test
  void aChangedFieldIsAMiss() {
    String before = "static class A { int x; List<Integer> y; }" + making("List.of(new A())");
    for (String fields :
        List.of(
            "int x; List<Integer> y; int added;",
            "int renamed; List<Integer> y;",
            "float x; List<Integer> y;",
            "int x; List<Long> y;",
            "int x;")) {
      assertMiss(
          before,
          "static class A {" + fields + "}",
          "The stored result[0] is a Job$A, which has changed since it was stored.");
    }
    assertMiss(before, "", "Job$A, which no longer exists");
    assertMiss(
        "record A(int x, int y) {}" + making("new A(1, 2)"),
        "record A(int y, int x) {}",
        "changed");
  }

  @Test
  void reorderedFieldsAndNewMethodsStillHit() throws Exception {
    Object value =
        afterEdit(
            "static class A { int x = 1; int y = 2; }" + making("new A()"),
            "static class A { int y, x; public String toString() { return x + \"\" + y; } }");
    assertThat(value).hasToString("12");
  }

  @Test
  void aFixedSerialVersionDoesNotHideAChange() {
    String head =
        "static class A implements Serializable { static final long serialVersionUID = 1;";
    String hook =
        "private void writeObject(ObjectOutputStream o) throws IOException { o.writeInt(%d); } }";
    String before = head + hook.formatted(1) + making("new A()");
    assertMiss(before, head + "int added;" + hook.formatted(1), "changed");
    assertMiss(before, head + hook.formatted(2), "changed");
  }

  @Test
  void enumConstantsGoByName() throws Exception {
    String before =
        "enum E { A, B, C }"
            + making("List.of(E.A, EnumSet.of(E.A, E.B), new TreeSet<>(Set.of(E.A, E.C)))");
    assertThat(afterEdit(before, "enum E { C, NEW, B, A }")).hasToString("[A, [B, A], [C, A]]");
    assertMiss(before, "enum E { B, C }", "named A, which no longer exists");
  }

  @Test
  void aLambdaWhoseNameHasGoneToAnotherIsAMiss() throws Exception {
    String lambda = "(Supplier<String> & Serializable) () -> ";
    String before = making("new Object[] {" + lambda + "\"mine\"}[0]");
    assertMiss(
        before,
        making("new Object[] {" + lambda + "\"other\", " + lambda + "\"mine\"}[1]"),
        "code in Job has changed");
    assertThat(afterEdit(before, "\n\n Runnable unrelated = () -> {};" + before)).isEqualTo("mine");
  }

  @Test
  void anAnonymousClassWhoseNameHasGoneToAnotherIsAMiss() throws Exception {
    String anonymous = "new Supplier<String>() { public String get() { return \"%s\"; } }";
    String before = making(anonymous.formatted("mine"));
    assertMiss(
        before, "static Object o = " + anonymous.formatted("other") + ";" + before, "changed");
    assertThat(afterEdit(before, "\n\n int unrelated;" + before)).isEqualTo("mine");
  }

  @Test
  void classesOfOneNameInTwoLoadersAreNotConfused() throws Exception {
    String source = "record A(int x) {}" + making("new A(1)");
    try (URLClassLoader one = job(source);
        URLClassLoader two = job(source)) {
      byte[] bytes = bytes(CODEC, make(one), one);
      assertThat(read(CODEC, bytes, one)).isEqualTo(make(one));
      assertThat(read(CODEC, bytes, two)).isEqualTo(make(two));
      assertThatThrownBy(() -> bytes(CODEC, make(one), two))
          .hasMessageContaining("class loader has another class named Job$A");
      assertThat(refusal(make(one))).contains("class loader cannot load Job$A");
    }
  }

  @Test
  void aLoaderIsNotPinned() throws Exception {
    WeakReference<ClassLoader> loader = useAndDrop();
    for (int i = 0; i < 20 && !loader.refersTo(null); i++) {
      System.gc();
    }
    assertThat(loader.get()).isNull();
  }

  private WeakReference<ClassLoader> useAndDrop() throws Exception {
    String source =
        "record A(E e) {} enum E { X } static class B { static final B ONE = new B(); }"
            + making("new Object[] {new A(E.X), new B(), B.ONE, new A[0]}");
    try (URLClassLoader job = job(source)) {
      assertThat((Object[]) read(CODEC, bytes(CODEC, make(job), job), job)).hasSize(4);
      return new WeakReference<>(job);
    }
  }

  @Test
  void aModuleThatIsNotOpenIsNamed() throws Exception {
    Path descriptor =
        Files.writeString(dir.resolve("module-info.java"), "module app { exports p; }");
    Path source =
        Files.writeString(dir.resolve("A.java"), "package p; public class A { private int x; }");
    Path classes = dir.resolve("app");
    javac("-d", classes.toString(), descriptor.toString(), source.toString());
    ModuleLayer boot = ModuleLayer.boot();
    Configuration modules =
        boot.configuration().resolve(ModuleFinder.of(classes), ModuleFinder.of(), Set.of("app"));
    ClassLoader loader = boot.defineModulesWithOneLoader(modules, LOADER).findLoader("app");
    Object value = loader.loadClass("p.A").getConstructor().newInstance();
    assertThatThrownBy(() -> CODEC.write(value, OutputStream.nullOutputStream(), loader))
        .isInstanceOf(NotStorableException.class)
        .hasMessageStartingWith(
            "result is a p.A, and the module app does not open p to dev.memostore.");
  }
}
