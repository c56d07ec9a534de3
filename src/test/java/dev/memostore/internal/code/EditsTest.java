package dev.memostore.internal.code;

import static org.assertj.core.api.Assertions.assertThat;

import dev.memostore.testing.Sources;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Which edits recompute, and which still hit. */
class EditsTest {
  @TempDir Path directory;

  /** A program and its digest. Each edit is made to the original. */
  private final class Program {
    private final Sources sources;
    private final String digest;

    Program(String members) throws Exception {
      sources = Jobs.job(members);
      digest = new Jobs(directory).digest(sources);
    }

    Program recomputes(String... fromAndTo) throws Exception {
      assertThat(edited(fromAndTo)).as(String.join(" => ", fromAndTo)).isNotEqualTo(digest);
      return this;
    }

    Program hits(String... fromAndTo) throws Exception {
      assertThat(edited(fromAndTo)).as(String.join(" => ", fromAndTo)).isEqualTo(digest);
      return this;
    }

    private String edited(String... fromAndTo) throws Exception {
      Sources edited = sources;
      for (int i = 0; i < fromAndTo.length; i += 2) {
        edited = edited.edit(fromAndTo[i], fromAndTo[i + 1]);
      }
      return new Jobs(directory).digest(edited);
    }
  }

  private static final String KITCHEN_SINK =
      """
      enum Color { RED, GREEN, BLUE }
      /*before*/
      static final int[] TABLE = {1, 2, 3};
      static final IntUnaryOperator SHIFT = x -> x + TABLE[0];
      private int secret = 4;
      class Inner { int peek() { return secret; } }
      static Fn make() {
        /*local*/
        int factor = "abc".length();
        Fn function = n -> helper(n * factor);
        return function;
      }
      static int helper(int count) {
        final int constant = 12;
        final String text = "t";
        assert count > 0;
        IntSupplier one = () -> 1, same = () -> 1;
        IntSupplier anonymous = new IntSupplier() { public int getAsInt() { return count; } };
        class Local { int twice() { return 2 * count; } }
        int weight;
        switch (Color.values()[count]) {
          case GREEN: weight = 5; break;
          case RED: weight = 6; break;
          default: weight = text.length();
        }
        return SHIFT.applyAsInt(anonymous.getAsInt() + constant + weight + new Local().twice())
            + one.getAsInt() + same.getAsInt() + new Job().new Inner().peek();
      }
      """;

  private static final String UNRELATED =
      """
      static final Map<String, Integer> OTHER = new HashMap<>();
      static { for (int i = 0; i < 3; i++) { OTHER.put("k" + i, i); } }
      static final IntUnaryOperator OTHER_SHIFT = x -> x + Job.TABLE[1];
      static final IntSupplier OTHER_OBJECT = new IntSupplier() {
        public int getAsInt() { return TABLE[2]; }
      };
      static final Color FAVOURITE = Color.BLUE;
      private int otherSecret;
      class OtherInner { int peek() { return otherSecret; } }
      static Object unrelated(Color color) {
        class Local {}
        switch (color) { case BLUE: return 1.5; case RED: return "red"; default: }
        return List.of(new Local(), new Object() {}, (Runnable) () -> {}, (Fn) n -> n);
      }
      """;

  @Test
  void cosmeticEditsAndUnrelatedCodeStillHit() throws Exception {
    new Program(KITCHEN_SINK)
        .hits("/*before*/", "\n\n// a comment\n\n")
        .hits(
            "count",
            "amount",
            "factor",
            "scale",
            "Fn function = n",
            "Fn f = n",
            "return function",
            "return f")
        .hits("/*before*/", UNRELATED)
        .hits(
            "/*local*/",
            "Fn first = n -> 0; Runnable second = new Runnable() { public void run() {} };")
        .recomputes("case GREEN", "case BLUE")
        .recomputes("case GREEN", "case X", "case RED", "case GREEN", "case X", "case RED")
        .recomputes("return count;", "return -count;")
        .recomputes("2 * count", "3 * count")
        .recomputes("constant = 12", "constant = 13")
        .recomputes("same = () -> 1", "same = () -> 2");
  }

  @Test
  void debugFlagsStillHit() throws Exception {
    Jobs jobs = new Jobs(directory);
    Sources job = Jobs.job(KITCHEN_SINK);
    assertThat(jobs.digest(job.options("-g", "-parameters")))
        .isEqualTo(jobs.digest(job.options("-g:none")))
        .isEqualTo(jobs.digest(job));
  }

  @Test
  void renumberedAccessBridgesStillHit() throws Exception {
    Jobs jobs = new Jobs(directory);
    Sources job = Jobs.job(KITCHEN_SINK).options("-source", "8", "-target", "8", "-nowarn");
    assertThat(jobs.digest(job))
        .isEqualTo(jobs.digest(job.edit("/*before*/", UNRELATED)))
        .isNotEqualTo(jobs.digest(job.edit("return secret;", "return secret++;")));
  }

  @Test
  void editingTheBodyAHelperOrAConstantRecomputes() throws Exception {
    new Program(
            """
            static final double RATE = 0.19;
            static Fn make() { return n -> first(n) + "!"; }
            static int first(int n) { return n == 0 ? 0 : first(n - 1) + Deep.second(n); }
            static class Deep {
              static int second(int n) {
                try {
                  return List.of(n).stream().map(x -> Optional.of(x).map(y -> y * RATE).get())
                      .findAny().get().intValue() + "\\ud800".charAt(0);
                } catch (IllegalStateException e) {
                  switch (n) { case 1: return 7; case 2: return 8; default: return 9; }
                }
              }
              static int unused() { return 100; }
            }
            """)
        .recomputes("\"!\"", "\"?\"")
        .recomputes("n == 0", "n <= 0")
        .recomputes("0.19", "0.2")
        .recomputes("y * RATE", "y / RATE")
        .recomputes("ud800", "ud801")
        .recomputes("IllegalStateException", "ArithmeticException")
        .recomputes("case 2", "case 3")
        .hits("100", "101");
  }

  @Test
  void usingAnotherVariableRecomputes() throws Exception {
    new Program(
            """
            static Fn make() { return n -> sum(n, 1); }
            static int sum(int p, int q) {
              int a = 11, b = 22, seen = 33;
              try {
                for (int i = 0; i < p; i++) { a += i; q = 44; }
                seen = 55;
                b /= q;
                seen = 66;
              } catch (ArithmeticException e) {
                return seen;
              }
              return a - b;
            }
            """)
        .recomputes("a - b", "b - a")
        .recomputes("a += i", "a += p")
        .recomputes("i < p", "i < q")
        .recomputes("i++", "a++")
        .recomputes("q = 44", "p = 44")
        .recomputes("33", "34")
        .recomputes("55", "56");
  }

  @Test
  void theStaticInitializersThatFeedWhatIsReadCount() throws Exception {
    new Program(
            """
            static final int SIZE = Integer.parseInt("40");
            static final int[] TABLE = new int[SIZE];
            static final int[] ALIAS = TABLE;
            static final List<String> NAMES = new ArrayList<>();
            static final String UNUSED = "unused".trim();
            static final long[] BUILT;
            static int late;
            static {
              for (int i = 0; i < SIZE; i++) { TABLE[i] = i * 11; }
              ALIAS[0] = 22;
              long seed = 33;
              if (SIZE > 1) { seed = 44; }
              BUILT = new long[] {seed};
              setUp();
            }
            static final Object REGISTERED = new Plugin("55");
            static class Plugin { Plugin(String name) { NAMES.add(name); } }
            static void setUp() { late = 66; }
            static Fn make() { return n -> TABLE[n] + NAMES.get(0) + BUILT[0] + late; }
            """)
        .recomputes("40", "41")
        .recomputes("11", "12")
        .recomputes("22", "23")
        .recomputes("33", "34")
        .recomputes("44", "45")
        .recomputes("55", "56")
        .recomputes("66", "67")
        .hits("\"unused\"", "\"other\"");
  }

  @Test
  void overridesThatCanBeDispatchedToCount() throws Exception {
    new Program(
            """
            interface Shape { int area(); default int cost() { return area() * 11; } }
            static class Base implements Shape { public int area() { return 22; } }
            static class Created extends Base { int unused() { return 33; } }
            static class Passed implements Shape { public int area() { return 44; } }
            static class Held implements Shape { public int area() { return 55; } }
            static class Never implements Shape { public int area() { return 66; } }
            static class Referenced implements Shape { public int area() { return 77; } }
            static final Shape HELD = new Held();
            static Fn make() {
              Shape passed = new Passed();
              return n -> {
                Supplier<Shape> factory = Referenced::new;
                return List.of(new Created(), passed, HELD, factory.get()).get(n).cost();
              };
            }
            """)
        .recomputes("11", "12")
        .recomputes("22", "23")
        .recomputes("44", "45")
        .recomputes("55", "56")
        .recomputes("77", "78")
        .recomputes("int unused()", "public int cost()")
        .hits("33", "34", "66", "67");
  }

  @Test
  void overridesThatTheJdkCallsBackCount() throws Exception {
    new Program(
            """
            record Item(Label label, int rank) implements Comparable<Item> {
              public int compareTo(Item other) { return rank - other.rank + 11; }
              public int unused() { return 22; }
            }
            static class Named { public String toString() { return "33"; } }
            static class Label extends Named {}
            static Fn make() {
              return n -> new TreeSet<>(List.of(new Item(new Label(), n))).toString();
            }
            """)
        .recomputes("11", "12")
        .recomputes("33", "34")
        .recomputes("rank", "order")
        .recomputes("Label extends Named", "Label extends Named implements Cloneable")
        .hits("22", "23");
  }

  @Test
  void anEnumCountsWithItsConstantsTheirOrderAndBodies() throws Exception {
    new Program(
            """
            enum Op {
              ADD(11) { int apply(int n) { return n + 22; } int unused() { return 33; } },
              ONE(0), TWO(0);
              final int weight;
              Op(int weight) { this.weight = weight; }
              int apply(int n) { return weight + ordinal(); }
            }
            static Fn make() { Op op = Op.ONE; return n -> op.apply(n); }
            """)
        .recomputes("11", "12")
        .recomputes("22", "23")
        .recomputes("ONE(0), TWO(0)", "TWO(0), ONE(0)")
        .hits("33", "34");
  }

  @Test
  void aStrategyAssignedToAStaticFieldCounts() throws Exception {
    new Program(
            """
            static class Fast implements IntUnaryOperator {
              public int applyAsInt(int n) { return 11; }
            }
            static IntUnaryOperator strategy;
            static IntUnaryOperator lambda;
            static Fn make() {
              strategy = new Fast();
              lambda = n -> 22;
              IntUnaryOperator unrelated = n -> 33;
              return n -> strategy.applyAsInt(lambda.applyAsInt(n));
            }
            """)
        .recomputes("11", "12")
        .recomputes("22", "23")
        .hits("33", "34");
  }

  @Test
  void aCapturedFunctionCounts() throws Exception {
    new Program(
            """
            interface Step extends Fn { default int bonus() { return 11; } }
            static int helper() { return 22; }
            static Fn make() { Step inner = n -> helper(); return n -> inner.apply(inner.bonus()); }
            """)
        .recomputes("11", "12")
        .recomputes("22", "23");
  }

  @Test
  void anonymousClassesInTheKeyCannotTradePlaces() throws Exception {
    new Program(
            """
            static Fn make() {
              IntSupplier a = new IntSupplier() { public int getAsInt() { return 11; } };
              IntSupplier b = new IntSupplier() { public int getAsInt() { return 22; } };
              return n -> a.getAsInt() - b.getAsInt();
            }
            """)
        .recomputes("11", "X1", "22", "11", "X1", "22")
        .hits("static Fn make", "Object other = new Object() {}; static Fn make");
  }

  @Test
  void aClassHandedToALibraryCountsWhole() throws Exception {
    new Program(
            """
            static class Order { @Deprecated(since = "11") int id; List<Line> lines; }
            static class Line { int price; void setPrice(int p) { price = p * 22; } }
            static class Tokened { int size() { return 33; } }
            abstract static class Token<T> {}
            static int unused() { return 44; }
            static Fn make() {
              return n -> {
                synchronized (Job.class) {
                  java.util.logging.Logger.getLogger(Job.class.getName());
                }
                return List.of(Order.class, new Token<List<Tokened>>() {});
              };
            }
            """)
        .recomputes("11", "12")
        .recomputes("22", "23")
        .recomputes("33", "34")
        .recomputes("int id;", "long id;")
        .hits("44", "45");
  }

  @Test
  void gettersCountOnceALibraryCouldFindThem() throws Exception {
    new Program(
            """
            static class Bean { public int getTotal() { return 11; } int other() { return 22; } }
            static Fn make() { return n -> com.google.common.base.Ascii.isLowerCase('a') + "" + new Bean(); }
            """)
        .recomputes("11", "12")
        .hits("22", "23");
  }

  @Test
  void onlyTheVersionAndTtlOfAMemoizeAnnotationCounts() throws Exception {
    new Program(
            """
            interface Api<T> { @Memoize(version = "11", ttl = "1h", threshold = "5ms") int price(T item); }
            static class Impl implements Api<String> {
              public int price(String item) { return tax(); }
              @Memoize(version = "22") int tax() { return 1; }
              @Memoize(version = "33") int tax(int unused) { return 2; }
            }
            static Fn make() { return n -> new Impl().price("x"); }
            """)
        .recomputes("11", "12")
        .recomputes("22", "23")
        .recomputes("1h", "2h")
        .hits("33", "34", "5ms", "6ms", "public int price", "@Memoize public int price");
  }

  @Test
  void partsNameWhatChanged() throws Exception {
    Jobs jobs = new Jobs(directory);
    Sources job =
        Jobs.job(
            """
            static int tax(int n, String[] rest) { return 11; }
            static int total(int n) { return tax(n, null); }
            static Fn make() { return n -> total(n); }
            """);
    var before = jobs.reach(job).parts();
    var after = jobs.reach(job.edit("11", "12")).parts();
    assertThat(after)
        .containsOnlyKeys(
            "Job.tax(int, String[])",
            "Job.total(int)",
            "class Job",
            "class Fn",
            "lambda in Job.make");
    assertThat(after.keySet())
        .filteredOn(name -> !after.get(name).equals(before.get(name)))
        .containsExactly("Job.tax(int, String[])");
  }
}
