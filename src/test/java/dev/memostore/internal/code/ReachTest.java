package dev.memostore.internal.code;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.ImmutableList;
import dev.memostore.MemoException;
import dev.memostore.testing.Sources;
import java.lang.ref.WeakReference;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.List;
import java.util.function.IntSupplier;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ReachTest {
  private static final Fn FUNCTION = n -> n;

  record One() {}

  record Two() {}

  @Test
  void theJdkAndThisLibraryNeverCount() {
    assertThat(
            List.of(
                int.class,
                String[].class,
                java.sql.Date.class,
                ToolProvider.getSystemJavaCompiler().getClass(),
                MemoException.class,
                ReachableCode.class))
        .noneMatch(ReachableCode::counts);
    assertThat(List.of(ReachTest.class, One[][].class, ImmutableList.class))
        .allMatch(ReachableCode::counts);
  }

  @Test
  void equalInputsGiveTheSameInstanceInAnyOrder() {
    ReachableCode start = Fn.code(FUNCTION).reach();
    Code other = Fn.code((Fn) n -> -n);
    ReachableCode all = start.with(One.class).with(other).with(Two.class);
    assertThat(all)
        .isSameAs(start.with(Two[].class).with(One.class).with(other))
        .isSameAs(all.with(One.class).with(String.class).with(Fn.code(FUNCTION)))
        .isNotSameAs(start);
    assertThat(Jobs.digest(all)).isNotEqualTo(Jobs.digest(start));
  }

  @Test
  void generatedClassesAreUntrackedAndDistinct() throws Exception {
    Object proxy =
        Proxy.newProxyInstance(
            getClass().getClassLoader(), new Class<?>[] {IntSupplier.class}, (p, m, a) -> 1);
    IntSupplier one = () -> 1;
    IntSupplier two = () -> 2;
    Method method = IntSupplier.class.getMethod("getAsInt");
    List<ReachableCode> reaches =
        List.of(
            Fn.code(FUNCTION).reach().with(proxy.getClass()),
            Code.ofMethod(method, proxy.getClass()).reach(),
            Code.ofMethod(method, one.getClass()).reach(),
            Code.ofMethod(method, two.getClass()).reach(),
            Code.ofMethod(Fn.class.getMethod("apply", int.class), FUNCTION.getClass()).reach());
    assertThat(reaches)
        .map(ReachableCode::untracked)
        .allSatisfy(why -> assertThat(why).contains("trackCode(false)"));
    assertThat(reaches).map(ReachableCode::digest).doesNotHaveDuplicates();
  }

  @Test
  void aClassLoaderIsNotPinned(@TempDir Path directory) throws Exception {
    Path classes =
        new Jobs(directory).compile(Jobs.job("static Fn make() { return n -> new Job(); }"));
    WeakReference<ClassLoader> loader = useAndDrop(classes);
    for (int i = 0; i < 20 && !loader.refersTo(null); i++) {
      System.gc();
    }
    assertThat(loader.get()).isNull();
  }

  private static WeakReference<ClassLoader> useAndDrop(Path classes) throws Exception {
    try (URLClassLoader loader = Sources.load(classes)) {
      Object function = Jobs.make(loader);
      Class<?> job = loader.loadClass("Job");
      Jobs.digest(Fn.reach(function).with(One.class));
      Jobs.digest(Code.ofMethod(Object.class.getMethod("toString"), job).reach());
      Jobs.digest(Fn.code(FUNCTION).reach().with(job).with(Two.class).with(Fn.code(function)));
      return new WeakReference<>(loader);
    }
  }
}
