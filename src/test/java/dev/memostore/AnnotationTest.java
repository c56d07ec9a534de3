package dev.memostore;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.Serializable;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

@SuppressWarnings({"UnusedMethod", "UnusedVariable"}) // Methods are here to be found by reflection.
class AnnotationTest extends StoreFixture {
  interface Prices {
    @Memoize
    String price(int item);

    @Memoize
    String price(long item);

    String plain();
  }

  static class SlowPrices implements Prices {
    final AtomicInteger runs = new AtomicInteger();

    @Override
    public String price(int item) {
      runs.incrementAndGet();
      return "int";
    }

    @Override
    public String price(long item) {
      runs.incrementAndGet();
      return "long";
    }

    @Override
    public String plain() {
      return "plain" + runs.incrementAndGet();
    }
  }

  @Test
  void theInterfacesAnnotationIsHonouredByBothDecorators() {
    SlowPrices target = new SlowPrices();
    Prices wrapped = store.wrap(Prices.class, target);
    SlowPrices created = store.create(SlowPrices.class);
    for (Prices prices : List.of(wrapped, wrapped, created, created)) {
      assertThat(prices.price(1) + prices.price(1L)).isEqualTo("intlong");
    }
    assertThat(target.runs).hasValue(2);
    assertThat(created.runs).hasValue(2);
    assertThat(wrapped.plain() + wrapped.plain()).isEqualTo("plain3plain4");
    assertThat(wrapped)
        .isEqualTo(store.wrap(Prices.class, target))
        .hasToString(target.toString())
        .hasSameHashCodeAs(target);
    assertThat(store.stats("Prices.price").hits()).isEqualTo(2);
  }

  interface Repository<K, V> {
    @Memoize(ttl = "1h")
    V find(K key, @NotKey Object context);
  }

  interface Names extends Repository<Integer, String> {
    @Override
    String find(Integer key, Object context);
  }

  static class NameTable implements Names {
    static final AtomicInteger RUNS = new AtomicInteger();

    @Override
    public String find(Integer key, Object context) {
      return key + "#" + RUNS.incrementAndGet();
    }
  }

  @Test
  void aGenericDeclarationAppliesThroughEveryView() {
    for (Names names :
        List.of(store.wrap(Names.class, new NameTable()), store.create(NameTable.class))) {
      Repository<Integer, String> generic = names;
      String first = names.find(1, Thread.currentThread());
      assertThat(generic.find(1, "other")).isEqualTo(first);
      clock.advance(Duration.ofHours(1));
      assertThat(generic.find(1, "other")).isNotEqualTo(first);
    }
  }

  static class Fibonacci {
    final long early;

    Fibonacci(long unused) {
      early = of(10);
    }

    Fibonacci(String unused) {
      early = -1;
    }

    @Memoize
    long of(int n) {
      return n < 2 ? n : of(n - 1) + of(n - 2);
    }

    @Memoize
    protected int count(String... words) {
      return words.length;
    }
  }

  @Test
  void callsOnThisAreMemoizedEvenFromTheConstructor() {
    Fibonacci fibonacci = store.create(Fibonacci.class, 1);
    assertThat(fibonacci.early).isEqualTo(55);
    assertThat(fibonacci.of(90)).isEqualTo(2880067194370816120L);
    assertThat(store.stats().misses()).isEqualTo(91);
    assertThat(List.of(fibonacci.count("a"), fibonacci.count("a", "b"), fibonacci.count("ab")))
        .containsExactly(1, 2, 1);
  }

  @Test
  void theArgumentsMustPickOneConstructor() {
    assertThat(store.create(Fibonacci.class, (Object) null).early).isEqualTo(-1);
    assertThatThrownBy(() -> store.create(Fibonacci.class, 1.5))
        .hasMessage(
            "Cannot create Fibonacci: no constructor takes (Double). Pass the arguments of exactly one of (String), (long).");
  }

  static class Circle {
    double radius = 1;

    @Memoize
    double area() {
      return 3 * radius * radius;
    }
  }

  @Test
  void aMethodWithoutArgumentsFollowsItsFields() {
    Circle circle = store.create(Circle.class);
    assertThat(circle.area()).isEqualTo(3);
    circle.radius = 2;
    assertThat(circle.area()).isEqualTo(12);
    assertThat(store.create(Circle.class).area()).isEqualTo(3);
    assertThat(store.stats().hits()).isEqualTo(1);
  }

  @Test
  void aDecoratedObjectInAKeyCountsAsItsFields() {
    Circle circle = store.create(Circle.class);
    Prices prices = store.wrap(Prices.class, new SlowPrices());
    Memo0<String> report =
        store.named("report").function0(() -> ran(circle.area() + prices.price(1)));
    assertThat(report.get() + report.get()).isEqualTo("3.0int3.0int");
    circle.radius = 2;
    assertThat(report.get()).isEqualTo("12.0int");
    assertThat(runs).hasValue(2);
  }

  static class Conditional {
    @Memoize(name = "lookup", when = "isLong", keepIf = "isFound")
    Optional<String> lookup(String word) {
      return word.startsWith("x") ? Optional.empty() : Optional.of(word);
    }

    private boolean isLong(String word) {
      return word.length() > 1;
    }

    static boolean isFound(Optional<String> result) {
      return result.isPresent();
    }
  }

  @Test
  void conditionsNameMethodsOfTheObject() {
    Conditional conditional = store.create(Conditional.class);
    List.of("a", "a", "xx", "xx", "aa", "aa").forEach(conditional::lookup);
    assertThat(store.stats("lookup").skips())
        .isEqualTo(Map.of(Reason.BYPASSED, 2L, Reason.REJECTED, 2L));
    assertThat(store.stats("lookup").hits()).isEqualTo(1);
  }

  @Test
  void aMethodsControlsAreReachable() {
    SlowPrices target = new SlowPrices();
    Prices prices = store.wrap(Prices.class, target);
    MemoMethod price = store.method(prices, "price", long.class);
    prices.price(7L);
    assertThat(price.isStored(7)).as("an int widens to the long parameter").isTrue();
    assertThat(price.explain(8L).reason()).isEqualTo(Reason.NEW_ARGUMENTS);
    assertThat(List.of(price.apply(7L), price.refresh(7L), price.bypass(7L))).containsOnly("long");
    assertThat(target.runs).hasValue(3);
    assertThat(price.invalidate(7L)).isTrue();
    assertThat(price.isStored(7L)).isFalse();

    Circle circle = store.create(Circle.class);
    circle.area();
    assertThat(store.method(circle, "area").isStored()).isTrue();
  }

  @Test
  void aMistakeInAskingForControlsIsNamed() {
    Prices prices = store.wrap(Prices.class, new SlowPrices());
    assertThatThrownBy(() -> store.method(prices, "price"))
        .hasMessage(
            "There is no memoized method price(). Give the name and parameter types of one of price(int), price(long).");
    assertThatThrownBy(() -> store.method(prices, "price", int.class).isStored("7"))
        .hasMessageStartingWith("The arguments (String) do not fit Prices.price(int).");
    assertThatThrownBy(() -> store.method(new SlowPrices(), "price"))
        .hasMessage(
            "This store did not decorate the SlowPrices. Pass an object that its wrap or create returned.");
  }

  static class Static {
    @Memoize
    static int f() {
      return 1;
    }
  }

  static class Private {
    @Memoize
    private int f() {
      return 1;
    }
  }

  static class Final {
    @Memoize
    final int f() {
      return 1;
    }
  }

  static class Effect {
    @Memoize
    void f() {}
  }

  static class Malformed {
    @Memoize(ttl = "soon")
    int f() {
      return 1;
    }
  }

  static class TextOutput {
    @Memoize
    void f(@Output String file) {}
  }

  static class WrongCondition {
    @Memoize(when = "test")
    int f(String a) {
      return 1;
    }

    boolean test(int a) {
      return true;
    }
  }

  static class Unmarked {}

  record Closed() {}

  static Stream<Object[]> refusals() {
    return Stream.of(
        new Object[] {
          Static.class,
          "Cannot memoize Static.f: it is static, so no decorator can intercept it. Make it an overridable instance method, call it in store.call(() -> ...), or run with -javaagent:memostore-agent.jar."
        },
        new Object[] {
          Private.class,
          "Cannot memoize Private.f: it is private, so no decorator can intercept it. Make it an overridable instance method, call it in store.call(() -> ...), or run with -javaagent:memostore-agent.jar."
        },
        new Object[] {
          Final.class,
          "Cannot memoize Final.f: it is final, so no subclass can intercept it. Remove final, or use store.wrap with an interface."
        },
        new Object[] {
          Effect.class,
          "Cannot memoize Effect.f: it is void and has no @Output, so skipping it would lose its effect. Return a result, or mark the path that it writes @Output."
        },
        new Object[] {
          Malformed.class,
          "Cannot memoize Malformed.f: its ttl \"soon\" is not a duration. Write it like 250ms, 90s, 15m, 6h, 7d or PT1H30M."
        },
        new Object[] {
          TextOutput.class,
          "Cannot memoize TextOutput.f: parameter 1 is an @Output of type String. Make it a Path or File, or an array or collection of them."
        },
        new Object[] {
          WrongCondition.class,
          "Cannot memoize WrongCondition.f: its when names no fitting method. Declare boolean test(String)."
        },
        new Object[] {
          Unmarked.class,
          "Cannot create Unmarked: none of its methods has @Memoize. Mark the expensive ones."
        },
        new Object[] {
          Closed.class,
          "Cannot create Closed: it cannot be subclassed. Make it an ordinary class that is not final or sealed, or use store.wrap with an interface."
        },
        new Object[] {
          Prices.class,
          "Cannot create Prices: it is an interface. Use store.wrap with an implementation."
        });
  }

  @ParameterizedTest
  @MethodSource("refusals")
  void createFailsAtOnceWhereTheAnnotationCannotWork(Class<?> type, String message) {
    assertThatThrownBy(() -> store.create(type))
        .isInstanceOf(MemoException.class)
        .hasMessage(message);
  }

  @Test
  void wrapFailsAtOnceWhereTheAnnotationCannotWork() {
    class Extra extends SlowPrices {
      @Memoize
      int hidden() {
        return 1;
      }
    }
    assertThatThrownBy(() -> store.wrap(Prices.class, new Extra()))
        .hasMessage(
            "Cannot memoize Prices.hidden: it is not a method of the interface, so no call to it passes the wrapper. Declare it there, or use store.create.");
    assertThatThrownBy(() -> store.wrap(SlowPrices.class, new SlowPrices()))
        .hasMessageStartingWith("Cannot wrap SlowPrices: it is not an interface.");
    assertThatThrownBy(() -> store.wrap(Names.class, (key, context) -> ""))
        .hasMessageStartingWith("Cannot wrap a lambda as Names:");
  }

  interface Scaler extends Serializable {
    @Memoize
    int scale(int n);
  }

  @Test
  void aSerializableLambdaCanBeWrapped() {
    for (int factor : new int[] {2, 3, 2}) {
      assertThat(store.wrap(Scaler.class, n -> n * factor).scale(5)).isEqualTo(5 * factor);
    }
    assertThat(store.stats().hits()).isEqualTo(1);
  }
}
