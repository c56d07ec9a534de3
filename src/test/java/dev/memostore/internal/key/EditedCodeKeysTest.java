package dev.memostore.internal.key;

import static org.assertj.core.api.Assertions.assertThat;

import dev.memostore.internal.code.Code;
import dev.memostore.internal.entry.Key;
import dev.memostore.testing.Sources;
import java.lang.reflect.Method;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntUnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Keys of the same call in two builds of a program. */
class EditedCodeKeysTest {
  private static final Sources PROGRAM =
      Sources.of(
          """
          import java.io.Serializable;
          import java.util.*;
          import java.util.function.*;

          public class Program {
            // room for more
            static final int[] TABLE = {1, 2};
            static int scale = 10;
            Thread unkeyable = new Thread();

            public static Object run(IntUnaryOperator strategy, Comparator<Integer> order) {
              return strategy.applyAsInt(order.compare(TABLE[0], TABLE[1])) * scale;
            }

            public Object[] arguments(int offset) {
              IntUnaryOperator strategy = new IntUnaryOperator() {
                public int applyAsInt(int n) { return n + offset; }
              };
              Comparator<Integer> order =
                  Comparator.comparing((Function<Integer, Integer> & Serializable) n -> n % 7);
              return new Object[] {strategy, order.reversed()};
            }
          }
          """);

  @TempDir Path dir;

  @Test
  void unrelatedClassesAndLambdasAndRenamedVariablesKeepTheKey() throws Exception {
    Sources edited =
        PROGRAM
            .edit(
                "// room for more",
                "Object other() { return List.of(new Object() {}, (Runnable & Serializable) () -> {}); }")
            .edit("offset", "shift");
    assertThat(keyIn(edited, true)).isEqualTo(keyIn(PROGRAM, true));
  }

  @Test
  void editingAStrategyOrALambdaInsideAComparatorChangesTheKey() throws Exception {
    assertThat(
            List.of(
                keyIn(PROGRAM, true),
                keyIn(PROGRAM.edit("n + offset", "n - offset"), true),
                keyIn(PROGRAM.edit("n % 7", "n % 8"), true)))
        .doesNotHaveDuplicates();
  }

  @Test
  void withoutTrackedCodeEditsKeepTheKeyButASettingDoesNot() throws Exception {
    Key before = keyIn(PROGRAM, false);
    assertThat(keyIn(PROGRAM.edit("n + offset", "n - offset").edit("{1, 2}", "{3, 4}"), false))
        .isEqualTo(before);
    assertThat(keyIn(PROGRAM.edit("scale = 10", "scale = 11"), false)).isNotEqualTo(before);
  }

  private Key keyIn(Sources sources, boolean trackCode) throws Exception {
    try (URLClassLoader loader =
        Sources.load(sources.compileTo(Files.createTempDirectory(dir, "classes")))) {
      Class<?> type = loader.loadClass("Program");
      Object program = type.getConstructor().newInstance();
      Method run = type.getMethod("run", IntUnaryOperator.class, Comparator.class);
      Signature signature =
          new Signature("run", "run", "", trackCode, false, Code.ofMethod(run, type), List.of());
      Object[] args = (Object[]) type.getMethod("arguments", int.class).invoke(program, 3);
      CallKey key = Keys.MAKER.key(new Subject(signature, "no state", null, List.of()), args);
      assertThat(key.untracked()).isNull();
      return key.key();
    }
  }
}
