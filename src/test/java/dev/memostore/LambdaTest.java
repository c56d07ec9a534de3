package dev.memostore;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.memostore.cli.Main;
import dev.memostore.testing.ChildJvm;
import java.io.InputStream;
import java.io.StringReader;
import java.lang.reflect.UndeclaredThrowableException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class LambdaTest extends StoreFixture {
  static int setting = 1;

  private static String describe(int value) {
    return "int " + value;
  }

  private static String describe(long value) {
    return "long " + value;
  }

  @Test
  void twoLambdasInOneMethodNeverShare() {
    int n = runs.get() + 5;
    assertThat(store.call(() -> n + 1)).isEqualTo(6);
    assertThat(store.call(() -> n + 2)).isEqualTo(7);
    assertThat(reasons(MemoEvent.Kind.MISS)).containsOnly(Reason.NEW_ARGUMENTS);
    assertThat(events.get(0).function()).isEqualTo("LambdaTest.twoLambdasInOneMethodNeverShare");
  }

  @Test
  void overloadsUnderOneNameNeverShare() {
    Memo1<Integer, String> ofInt =
        store.named("describe").function((Integer n) -> describe((int) n));
    Memo1<Integer, String> ofLong =
        store.named("describe").function((Integer n) -> describe((long) n));
    assertThat(List.of(ofInt.apply(1), ofLong.apply(1))).containsExactly("int 1", "long 1");
  }

  @Test
  void functionsTakeUpToThreeArguments() {
    Memo0<String> none = store.named("f").function0(() -> ran("x"));
    Memo2<String, String, String> two = store.named("f").function2((a, b) -> ran(a + "|" + b));
    Memo3<String, String, String, String> three =
        store.named("f").function3((a, b, c) -> ran(a + b + c));
    for (int i = 0; i < 2; i++) {
      assertThat(none.get()).isEqualTo("x");
      assertThat(two.apply("a", "bc")).isEqualTo("a|bc");
      assertThat(two.apply("ab", "c")).isEqualTo("ab|c");
      assertThat(three.apply("a", null, "c")).isEqualTo("anullc");
    }
    assertThat(runs).hasValue(4);
  }

  @Test
  void anArrayArgumentIsOneArgument() {
    Memo1<String[], Integer> count = store.named("count").function(words -> words.length);
    assertThat(count.apply(new String[] {"a", "b"})).isEqualTo(2);
    assertThat(count.apply(new String[] {"ab"})).isEqualTo(1);
  }

  @Test
  void otherCheckedExceptionsArriveAsACause() {
    Exception checked = new Exception("checked");
    Memo1<String, String> function =
        store
            .named("f")
            .ignoreState()
            .function(
                input -> {
                  throw checked;
                });
    assertThatThrownBy(() -> function.apply("a"))
        .isInstanceOf(UndeclaredThrowableException.class)
        .cause()
        .isSameAs(checked);
  }

  @Test
  void whatCannotBeKeyedIsRefusedBeforeAnyWork() {
    Memo1<Object, String> function = store.named("f").function(input -> ran("x"));
    assertThatThrownBy(() -> function.apply(List.of(InputStream.nullInputStream())))
        .isInstanceOf(MemoException.class)
        .hasMessageStartingWith("Cannot build a key for f: argument 1");
    assertThat(runs).hasValue(0);
  }

  @Test
  void keyStandsInForTheState() {
    for (String id : List.of("a", "a", "b")) {
      Thread unkeyable = Thread.currentThread();
      assertThat(store.named("f").key(id).call(() -> ran(id + unkeyable.isAlive())))
          .isEqualTo(id + true);
    }
    assertThat(runs).hasValue(2);
  }

  @Test
  void aNewVersionRecomputesAndTheOldOneStillHits() {
    for (String version : List.of("1", "2", "1")) {
      store.named("f").version(version).call(() -> ran("x"));
    }
    assertThat(reasons(MemoEvent.Kind.MISS))
        .containsExactly(Reason.NEW_ARGUMENTS, Reason.VERSION_CHANGED);
    assertThat(runs).hasValue(2);
  }

  @Test
  void withoutCodeTrackingTheNameIsTheIdentity() {
    assertThat(store.named("f").trackCode(false).call(() -> "old")).isEqualTo("old");
    assertThat(store.named("f").trackCode(false).call(() -> "new")).isEqualTo("old");
  }

  @Test
  void aResultOfAFormerReturnTypeIsAMiss() {
    String text = store.named("f").trackCode(false).call(() -> "old");
    Integer number = store.named("f").trackCode(false).call(() -> 7);
    assertThat(text + number).isEqualTo("old7");
  }

  private static int slope = 1;
  private static final int[] OFFSET = {0};

  @Test
  void ofSeveralStaticSettingsTheOneThatChangedIsNamed() {
    Memo1<Integer, Integer> line = store.named("line").function(n -> n * slope + OFFSET[0]);
    line.apply(5);
    slope++;
    assertThat(line.explain(5)).hasToString("miss, setting changed: LambdaTest.slope");
    line.apply(5);
    store.close();
    assertThat(ChildJvm.run(Main.class, "why", "--dir", directory(), "line").out())
        .contains("the static field LambdaTest.slope has another value")
        .doesNotContain("OFFSET");
  }

  @Test
  void aRefusalCannotMoveTheCursorWhateverItQuotes() {
    assertThatThrownBy(() -> store.named("red\u001b[31m\n").maxUses(-1))
        .hasMessageStartingWith("The maxUses of red\\u001b[31m\\n is negative");
  }

  @Test
  void aStaticSettingIsPartOfTheKey() {
    Memo1<Integer, Integer> scaled = store.named("scaled").function(n -> n * setting);
    assertThat(scaled.apply(5)).isEqualTo(5);
    setting = 2;
    assertThat(scaled.explain(5)).hasToString("miss, setting changed: LambdaTest.setting");
    assertThat(scaled.apply(5)).isEqualTo(10);
  }

  @Test
  void aCapturedFunctionCountsWithItsVersionAndState() {
    List<Integer> results = new ArrayList<>();
    for (String variant : List.of("1 1", "1 1", "2 1", "1 2")) {
      int factor = Integer.parseInt(variant.substring(2));
      Memo1<Integer, Integer> inner =
          store.named("inner").version(variant.substring(0, 1)).function(n -> n * factor);
      results.add(store.named("outer").call(() -> ran(inner.apply(10))));
    }
    assertThat(results).containsExactly(10, 10, 10, 20);
    assertThat(runs).hasValue(3);
  }

  @Test
  void aLambdaMayUseTheStoreAndItsOptions() {
    for (String version : List.of("1", "1", "2")) {
      Named inner = store.named("inner").version(version);
      assertThat(store.call(() -> ran(inner.call(() -> 1) + store.call(() -> 2)))).isEqualTo(3);
    }
    assertThat(runs).hasValue(2);
  }

  @Test
  void aKeyFunctionKeysAForeignType() {
    reopen(builder -> builder.keyFunction(Thread.class, Thread::getName));
    Memo1<Thread, String> name = store.named("name").function(thread -> ran(thread.getName()));
    assertThat(Stream.of("a", "a", "b").map(text -> name.apply(new Thread(text))))
        .containsExactly("a", "a", "b");
    assertThat(runs).hasValue(2);
  }

  @Test
  void aComputationThatChangesItsArgumentIsReturnedAndNotStored() {
    Memo1<List<String>, String> pop = store.named("pop").function(list -> ran(list.remove(0)));
    for (int i = 0; i < 2; i++) {
      List<String> list = new ArrayList<>(List.of("a", "b"));
      assertThat(pop.apply(list)).isEqualTo("a");
      assertThat(list).containsExactly("b");
    }
    assertThat(pop.stats().skips()).isEqualTo(Map.of(Reason.KEY_CHANGED, 2L));
    assertThat(log.warnings())
        .singleElement()
        .asString()
        .startsWith("The result of pop was not stored: argument 1");
  }

  @Test
  void eachLambdaOfAMethodAndEachCauseGetsOneWarning() {
    for (int i = 0; i < 4; i++) {
      int n = i;
      store.get(() -> Stream.of(n));
      store.get(() -> List.of(Stream.of(n)));
      store.get(() -> n % 2 == 0 ? new StringReader("") : Thread.currentThread());
    }
    assertThat(log.warnings()).hasSize(4).doesNotHaveDuplicates();
  }

  @Test
  void aOneShotResultArrivesIntactAndUnstored() {
    Memo0<Stream<Integer>> numbers = store.named("numbers").function0(() -> Stream.of(1, 2));
    assertThat(numbers.get()).containsExactly(1, 2);
    assertThat(numbers.get()).containsExactly(1, 2);
    assertThat(log.warnings()).hasSize(1);
    reopen();
    assertThat(store.named("numbers").function0(() -> Stream.of(1, 2)).explain().reason())
        .isEqualTo(Reason.NOT_STORABLE);
  }
}
