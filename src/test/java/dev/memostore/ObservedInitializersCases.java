package dev.memostore;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import com.google.common.base.Suppliers;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Each holder is initialized once in this JVM, so each test has its own. */
class ObservedInitializersCases extends ObservedFixture {
  @NotKey private static Path folder;

  @BeforeEach
  void writeTheInput() throws IOException {
    folder = temp;
    write("in", "old");
  }

  /** No key sees into this, so only the record can tell that the file has changed. */
  private static final class Loaded {
    @NotKey final String text = read(folder.resolve("in"));
  }

  /** Two functions that use what was read once both stop hitting when the file changes. */
  private void assertCountsForEach(Body.Call<String, Exception> use) {
    List<Memo0<String>> functions =
        List.of(store.named("first").function0(use), store.named("second").function0(use));
    Memo0<Integer> unrelated = store.named("unrelated").function0(() -> folder.getNameCount());
    functions.forEach(function -> assertThat(function.get()).isEqualTo("old"));
    assertThat(unrelated.get()).isPositive();
    assertThat(functions).allMatch(Memo0::isStored);
    assertThatCode(() -> write("in", "newer")).doesNotThrowAnyException();
    assertThat(functions).noneMatch(Memo0::isStored);
    assertThat(unrelated.isStored()).isTrue();
    assertThat(log.warnings()).isEmpty();
  }

  private static final class Constant {
    static final Loaded VALUE = new Loaded();
  }

  @Test
  void aStaticInitializerCountsForEachFunctionThatUsesIt() {
    assertCountsForEach(() -> Constant.VALUE.text);
  }

  private static final class Singleton {
    private static Loaded instance;

    static synchronized Loaded get() {
      if (instance == null) {
        instance = new Loaded();
      }
      return instance;
    }
  }

  @Test
  void soDoesASingletonThatWasMadeOutsideAnyComputation() {
    assertThat(Singleton.get()).isNotNull();
    assertCountsForEach(() -> Singleton.get().text);
  }

  private static final class Table {
    private static final List<Loaded> ROWS = new ArrayList<>();

    static Loaded first() {
      if (ROWS.isEmpty()) {
        load();
      }
      return ROWS.get(0);
    }

    private static void load() {
      ROWS.add(new Loaded());
    }
  }

  @Test
  void soDoesATableThatIsFilledOnFirstUse() {
    assertCountsForEach(() -> Table.first().text);
  }

  private static final Map<String, Loaded> CACHE = new ConcurrentHashMap<>();

  @Test
  void soDoesACache() {
    assertCountsForEach(() -> CACHE.computeIfAbsent("in", name -> new Loaded()).text);
  }

  private static final Supplier<Loaded> SUPPLIER = Suppliers.memoize(Loaded::new);

  @Test
  void soDoesALibrarysLazyValue() {
    assertCountsForEach(() -> SUPPLIER.get().text);
  }

  private static final class Service {
    private Loaded rules;

    Loaded rules() {
      if (rules == null) {
        rules = new Loaded();
      }
      return rules;
    }
  }

  private static final Service SERVICE = new Service();

  @Test
  void soDoesALazyFieldOfAnObjectButNotForOtherObjects() {
    assertCountsForEach(() -> SERVICE.rules().text);
    assertThat(store.call(() -> new Service().rules().text)).isEqualTo("newer");
    assertThat(log.warnings()).isEmpty();
  }

  private static final Map<Character, Loaded> INDEX = new HashMap<>();

  private static String indexed(char first) {
    Loaded loaded = INDEX.get(first) == null ? index() : INDEX.get(first);
    return loaded.text;
  }

  private static Loaded index() {
    Loaded loaded = new Loaded();
    for (char letter : loaded.text.toCharArray()) {
      if (!INDEX.containsKey(letter)) {
        INDEX.put(letter, loaded);
      }
    }
    return loaded;
  }

  @Test
  void soDoesAnIndexThatIsFilledInALoop() {
    assertCountsForEach(() -> indexed('o'));
  }

  private static String separator;

  private static String join(String name) {
    String before = read(folder.resolve(name));
    if (separator == null) {
      separator = String.valueOf('+');
    }
    return before + separator + read(folder.resolve(name));
  }

  @Test
  void whatAMethodReadsAroundItsLazyBlockCountsForThatCallAlone() throws IOException {
    write("other", "text");
    Memo1<String, String> function =
        store.named("join").ignoreState().function(ObservedInitializersCases::join);
    assertThat(function.apply("in") + function.apply("other")).isEqualTo("old+oldtext+text");
    write("in", "newer");
    assertThat(function.isStored("in")).isFalse();
    assertThat(function.isStored("other")).isTrue();
  }

  private static final class Reused {
    @NotKey static MemoStore store;
    private static String text;

    static String load() {
      return store.named("load").ignoreState().call(() -> new Loaded().text);
    }

    static String get() {
      if (text == null) {
        text = load();
      }
      return text;
    }
  }

  @Test
  void soDoesASingletonWhoseValueWasAHit() {
    Reused.store = store;
    assertThat(Reused.load()).isEqualTo(Reused.get());
    assertCountsForEach(() -> Reused.get());
  }

  private static final class Outdated {
    static final Loaded VALUE = new Loaded();
  }

  @Test
  void aResultFromAFileThatHasChangedSinceItWasLoadedIsNotStored() throws IOException {
    assertThat(Outdated.VALUE.text).isEqualTo("old");
    write("in", "newer");
    Memo0<String> function = store.named("late").function0(() -> Outdated.VALUE.text);
    assertThat(function.get()).isEqualTo("old");
    assertThat(function.isStored()).isFalse();
    assertThat(log.warnings())
        .singleElement()
        .asString()
        .contains(temp.resolve("in").toString(), "Outdated");
  }
}
