package dev.memostore.internal.code;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.base.Ascii;
import dev.memostore.NotKey;
import java.lang.reflect.Field;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.function.IntUnaryOperator;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Which fields of {@code this}, and which static fields, a function reads. */
class StateTest {
  interface Visitor {
    int visit(Service service);
  }

  static class SurchargeVisitor implements Visitor {
    @Override
    public int visit(Service service) {
      return service.surcharge;
    }
  }

  record Wrapper(Service service) {}

  static class Service implements AutoCloseable {
    static Object leaked;
    int rate = 2;
    int surcharge = 3;
    Object dataSource = new Object();

    class Inner {
      int rate() {
        return rate;
      }
    }

    int helper(int n) {
      return n * rate;
    }

    Service self() {
      return this;
    }

    static int rateOf(Object service) {
      return ((Service) service).rate;
    }

    public Object getDataSource() {
      return dataSource;
    }

    @Override
    public void close() {
      leaked = dataSource;
    }

    @Override
    public String toString() {
      return "Service " + dataSource;
    }

    List<Fn> readingOnlyTheRate() {
      return List.of(
          n -> helper(n),
          this::helper,
          n -> IntStream.range(0, n).map(i -> helper(i)).map(this::helper).sum(),
          n -> Objects.requireNonNull(this).rate + getClass().getName(),
          n -> rateOf(self()),
          n -> new Inner().rate(),
          n -> {
            class Result implements Visitor {
              @Override
              public int visit(Service calledOnlyByWhoeverGetsTheResult) {
                return rate;
              }
            }
            return List.of(new Result());
          },
          n -> new Wrapper(this).service().rate,
          n -> Ascii.toLowerCase(List.of(rate).toString() + ((Object) n).toString()),
          n -> {
            synchronized (this) {
              return rate;
            }
          },
          n -> {
            List<Integer> list = new ArrayList<>(List.of(n));
            list.sort(
                new Comparator<Integer>() {
                  @Override
                  public int compare(Integer a, Integer b) {
                    return helper(a) - b;
                  }
                });
            return list;
          });
    }

    List<Fn> lettingThisEscape(Visitor unknown) {
      return List.of(
          n -> String.valueOf(this),
          n -> "" + this,
          n -> this,
          n -> List.of(self()).size(),
          n -> Arrays.hashCode(new Object[] {this}),
          n -> leaked = this,
          n -> List.of(new Wrapper(this)).size(),
          n -> Objects.hashCode(new Wrapper(this).service()),
          n -> Objects.hashCode(n > 0 ? "other" : this),
          n -> List.of(new Inner()),
          n -> {
            Supplier<Object> supplier = () -> this;
            return supplier.get().hashCode();
          },
          n -> {
            Visitor lambda = service -> service.hashCode();
            return (n > 0 ? lambda : new SurchargeVisitor()).visit(this);
          },
          visiting(unknown));
    }

    Fn visiting(Visitor visitor) {
      return n -> visitor.visit(this);
    }
  }

  static class Discounted extends Service {
    int discount = 1;
    int unused = 0;

    @Override
    int helper(int n) {
      return n - discount;
    }
  }

  private static List<String> fieldsRead(ReachableCode reach, Class<?> type) {
    assertThat(reach.untracked()).isNull();
    return Arrays.stream(type.getDeclaredFields())
        .filter(field -> !field.getName().equals("leaked") && reach.reads(field))
        .map(Field::getName)
        .toList();
  }

  @Test
  void fieldsThatFollowedCodeDoesNotReadStayOut() {
    List<Fn> functions = new Service().readingOnlyTheRate();
    for (Fn function : functions) {
      assertThat(fieldsRead(Fn.reach(function), Service.class))
          .as("function %d", functions.indexOf(function))
          .containsExactly("rate");
    }
  }

  @Test
  void allFieldsCountOnceThisEscapes() {
    List<Fn> functions = new Service().lettingThisEscape(null);
    for (Fn function : functions) {
      assertThat(fieldsRead(Fn.code(function).reach(), Service.class))
          .as("function %d", functions.indexOf(function))
          .containsExactlyInAnyOrder("rate", "surcharge", "dataSource");
    }
  }

  @Test
  void aStrategyInTheKeyIsFollowedWithThis() {
    Fn function = new Service().visiting(new SurchargeVisitor());
    assertThat(fieldsRead(Fn.reach(function), Service.class)).containsExactly("surcharge");
  }

  @Test
  void anOverrideInTheReceiversClassIsFollowed() throws Exception {
    ReachableCode ofLambda = Fn.reach(new Discounted().readingOnlyTheRate().get(0));
    ReachableCode ofMethod =
        Code.ofMethod(Service.class.getDeclaredMethod("helper", int.class), Discounted.class)
            .reach();
    assertThat(fieldsRead(ofLambda, Discounted.class)).containsExactly("discount");
    assertThat(fieldsRead(ofMethod, Discounted.class)).containsExactly("discount");
    assertThat(fieldsRead(ofMethod, Service.class)).isEmpty();
  }

  @Test
  void theThisOfAnotherFunctionInTheKeyIsJudgedToo() {
    Fn stateless = n -> n;
    Code precise = Fn.code(new Service().readingOnlyTheRate().get(0));
    Code escaping = Fn.code(new Service().lettingThisEscape(null).get(0));
    assertThat(fieldsRead(Fn.code(stateless).reach().with(precise), Service.class))
        .containsExactly("rate");
    assertThat(fieldsRead(precise.reach().with(escaping), Service.class)).hasSize(3);
  }

  static class Settings implements Runnable {
    static final int CONSTANT = 1;
    static final Integer FROM_PROPERTY = Integer.getInteger("size", 1);
    static int parsedInRun;
    static int setByInitializer;
    static int counter;
    static int unread;

    static {
      setUp();
    }

    static void setUp() {
      setByInitializer = 1;
    }

    @Override
    public void run() {
      parsedInRun = 2;
    }

    Fn function() {
      return n ->
          CONSTANT
              + FROM_PROPERTY
              + parsedInRun
              + setByInitializer
              + counter++
              + ""
              + this
              + Thread.State.NEW;
    }
  }

  @Test
  void settingsAreTheStaticFieldsReadAndNotAssigned() {
    assertThat(Fn.reach(new Settings().function()).settings())
        .map(Field::getName)
        .containsExactly("FROM_PROPERTY", "parsedInRun", "setByInitializer");
  }

  static class Switchable {
    static IntUnaryOperator chosen;
    @NotKey static IntUnaryOperator ignored;

    static void choose(boolean up) {
      chosen = up ? n -> n + 1 : n -> n - 1;
      ignored = chosen;
    }
  }

  @Test
  void aStaticFieldHoldingOneOfSeveralPlainLambdasIsUntracked() {
    ReachableCode reach = Fn.reach((Fn) n -> Switchable.chosen.applyAsInt(n));
    Switchable.choose(true);
    byte[] up = reach.digest();
    assertThat(reach.digest()).isEqualTo(up);
    assertThat(reach.untracked())
        .isEqualTo(
            "The static field Switchable.chosen is a lambda whose code cannot be told from others."
                + " Cast it to (IntUnaryOperator & Serializable) where it is written, or use a class.");
    Switchable.choose(false);
    assertThat(reach.digest()).isNotEqualTo(up);
    assertThat(Fn.reach((Fn) n -> Switchable.ignored.applyAsInt(n)).untracked()).isNull();
  }
}
