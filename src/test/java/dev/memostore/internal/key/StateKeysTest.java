package dev.memostore.internal.key;

import static dev.memostore.internal.key.Keys.FUNCTION;
import static dev.memostore.internal.key.Keys.MAKER;
import static dev.memostore.internal.key.Keys.call;
import static dev.memostore.internal.key.Keys.keyOf;
import static dev.memostore.internal.key.Keys.keyOfJob;
import static dev.memostore.internal.key.Keys.refusalFor;
import static dev.memostore.internal.key.Keys.subject;
import static org.assertj.core.api.Assertions.assertThat;

import dev.memostore.internal.code.Code;
import dev.memostore.internal.code.ReachableCode;
import dev.memostore.internal.entry.Key;
import dev.memostore.internal.key.Keys.Handle;
import dev.memostore.internal.key.Keys.Job;
import dev.memostore.internal.key.Signature.Role;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;

class StateKeysTest {
  interface Discount {
    int on(Service service);
  }

  record Loyalty() implements Discount {
    @Override
    public int on(Service service) {
      return service.years;
    }
  }

  record Flat() implements Discount {
    @Override
    public int on(Service service) {
      return 1;
    }
  }

  static final class Service {
    final Thread unkeyable = Thread.currentThread();
    final List<String> log = new ArrayList<>();
    int rate;
    int years;
    Discount discount = new Flat();
    Service parent;
    Decorator ping;
    Decorator pong;

    final Supplier<Integer> inner =
        new Supplier<>() {
          @Override
          public Integer get() {
            return years;
          }
        };

    int tax() {
      return 2 * rate;
    }

    Job taxJob() {
      return () -> tax() + 1;
    }

    Job discountJob() {
      return () -> discount.on(this);
    }

    Job innerJob() {
      return () -> inner.get() + 1;
    }

    Job parentJob() {
      return () -> parent.rate;
    }

    Job escapingJob() {
      return () -> List.of(this).toString();
    }

    Job logJob() {
      return () -> log.add("ran");
    }

    Job pingJob() {
      return () -> pong == null ? rate : 0;
    }

    Job pongJob() {
      return () -> ping == null ? years : 0;
    }
  }

  private final Service service = new Service();

  @Test
  void capturedValuesCountAndCapturedCountersDoNot() {
    Function<Integer, Key> key =
        n -> {
          int half = n / 2;
          AtomicInteger calls = new AtomicInteger(n);
          return keyOfJob(() -> calls.incrementAndGet() + half);
        };
    assertThat(key.apply(0)).isEqualTo(key.apply(1)).isNotEqualTo(key.apply(2));
  }

  @Test
  void ofThisOnlyTheFieldsThatAreReadCount() throws Exception {
    Code code = Code.ofMethod(Service.class.getDeclaredMethod("tax"), Service.class);
    Signature method = new Signature("tax", "tax", "", true, false, code, List.of());
    for (Subject subject :
        List.of(
            subject(service.taxJob()),
            subject(service::tax),
            new Subject(method, service, null, List.of()))) {
      assertThat(changes(subject, () -> service.years++)).isFalse();
      assertThat(changes(subject, () -> service.rate++)).isTrue();
    }
  }

  @Test
  void aFieldCountsThatOnlyAClassFoundLaterReads() {
    Subject subject = subject(service.discountJob());
    assertThat(changes(subject, () -> service.years++)).isFalse();
    service.discount = new Loyalty();
    assertThat(changes(subject, () -> service.years++)).isTrue();
  }

  @Test
  void aFieldThatWasPassedOverCountsOnceAnArgumentsCodeReadsIt() {
    Subject subject = subject(service.discountJob());
    CallKey before = call(subject, new Loyalty());
    assertThat(call(subject, new Loyalty())).isEqualTo(before);
    service.years++;
    assertThat(call(subject, new Loyalty())).isNotEqualTo(before);
  }

  @Test
  void anInnerObjectDoesNotDragInAllOfThis() {
    Subject subject = subject(service.innerJob());
    assertThat(changes(subject, () -> service.rate++)).isFalse();
    assertThat(changes(subject, () -> service.years++)).isTrue();
  }

  @Test
  void allOfThisCountsWhenItEscapesOrIsMetAsAnOrdinaryValue() {
    String end =
        "unkeyable) is a java.lang.Thread. Hold what it is made from instead, such as a Path or a string, and create it inside the function. Or implement Keyed on Service, and return all that decides the result. Marking the field @NotKey leaves it untracked: after a change, the old result is returned.";
    assertThat(refusalFor(subject(service.escapingJob())))
        .isEqualTo("Cannot build a key for job: the state (this." + end);
    service.parent = service;
    assertThat(refusalFor(subject(service.parentJob())))
        .isEqualTo("Cannot build a key for job: the state (this.parent." + end);
  }

  @Test
  void aLambdaInTheKeyCountsByTheFieldsThatItReads() {
    Key before = keyOf(service.taxJob());
    service.years++;
    assertThat(keyOf(service.taxJob())).isEqualTo(before);
    service.rate++;
    assertThat(keyOf(service.taxJob())).isNotEqualTo(before);
  }

  @Test
  void ignoreStateAndKeyLeaveOutTheState() {
    assertThat(changes(subject("job", service.escapingJob(), true, true), () -> service.rate++))
        .isFalse();
    Subject plain = subject(service.escapingJob());
    Function<Object, CallKey> keyed =
        key -> call(new Subject(plain.signature(), plain.target(), List.of(key), List.of()));
    assertThat(keyed.apply(1)).isEqualTo(keyed.apply(1)).isNotEqualTo(keyed.apply(2));
  }

  @Test
  void aServiceThatIsAlsoAnExecutorKeepsItsState() {
    class Runner implements Executor {
      int rate;

      @Override
      public void execute(Runnable task) {
        task.run();
      }

      Job job() {
        return () -> rate;
      }
    }
    Runner runner = new Runner();
    assertThat(changes(subject(runner.job()), () -> runner.rate++)).isTrue();
  }

  @Test
  void repeatedCallsWithScalarsMakeTheKeysThatAFirstCallMakes() {
    Job job = () -> 1;
    Subject repeated = subject("job", job, true, false, Role.VALUE, Role.NOT_KEY);
    Object[][] calls = {
      {1, 2}, {1, 2}, {3, service}, {"a longer one", 2}, {}, {List.of(1), 2}, {null, 2, 3.0}
    };
    for (Object[] args : calls) {
      CallKey first = call(subject("job", job, true, false, Role.VALUE, Role.NOT_KEY), args);
      assertThat(call(repeated, args)).isEqualTo(first).hasToString(first.toString());
    }
  }

  @Test
  void notKeyParametersAreLeftOut() {
    Subject subject = subject("job", () -> 1, true, false, Role.VALUE, Role.NOT_KEY);
    assertThat(call(subject, 1, service))
        .isEqualTo(call(subject, 1, null))
        .isNotEqualTo(call(subject, 2, null));
  }

  @Test
  void functionsThatHoldEachOtherCountByTheirStates() {
    Subject ping = subject("ping", service.pingJob(), true, false);
    service.ping = new Handle(ping);
    service.pong = new Handle(subject("pong", service.pongJob(), true, false));
    assertThat(changes(ping, () -> service.log.add("unread"))).isFalse();
    assertThat(changes(ping, () -> service.years++)).isTrue();

    service.pong = new Handle(subject("pong", service.pongJob(), true, true));
    assertThat(changes(subject(service.taxJob()), () -> {})).isFalse();
    Key before = keyOf(service.pong);
    service.years++;
    assertThat(keyOf(service.pong)).isEqualTo(before);
  }

  @Test
  void aFunctionInTheKeyCountsByIdentityVersionAndCode() {
    Subject outer = subject(() -> 0);
    Subject one = subject("f", () -> 1, true, false);
    Subject two = subject("f", () -> 2, true, false);
    Signature versioned =
        new Signature("f", "f", "2", true, false, one.signature().code(), List.of());
    for (Subject caller : List.of(outer, FUNCTION)) {
      assertThat(
              List.of(
                  call(caller, new Handle(one), new Handle(two)),
                  call(caller, new Handle(two), new Handle(one)),
                  call(caller, new Handle(one), new Handle(one)),
                  call(
                      caller,
                      new Handle(one),
                      new Handle(subject("g", (Job) one.target(), true, false))),
                  call(
                      caller,
                      new Handle(one),
                      new Handle(new Subject(versioned, one.target(), null, List.of())))))
          .doesNotHaveDuplicates();
    }
    assertThat(call(outer, new Handle(one)).call()).isEqualTo(call(outer, new Handle(two)).call());
    assertThat(call(outer, new Handle(subject("f", () -> 1, false, false))))
        .isEqualTo(call(outer, new Handle(subject("f", () -> 2, false, false))));
  }

  @Test
  void theClassesInTheKeyJoinTheReach() {
    Subject subject = subject(() -> 0);
    ReachableCode own = subject.signature().code().reach();
    assertThat(call(subject, "text", List.of(1)).reach()).isSameAs(own);
    assertThat(call(subject, Map.of(1, new Flat()), new Loyalty()).reach())
        .isSameAs(own.with(Loyalty.class).with(Flat.class));
    assertThat(call(FUNCTION, new Flat()).reach()).isNull();
  }

  @Test
  void theSameCallUnderOtherCodeCanBeProbed() {
    CallKey old = call(subject(() -> 1), "a");
    CallKey edited = call(subject(() -> 2), "a");
    assertThat(edited.key()).isNotEqualTo(old.key());
    assertThat(edited.call()).isEqualTo(old.call());
    assertThat(edited.keyIn(old.context())).isEqualTo(old.key());
    assertThat(call(subject("job", () -> 1, false, false), "a"))
        .isEqualTo(call(subject("job", () -> 2, false, false), "a"));
  }

  @Test
  void theSecondLookNamesWhatChanged() {
    List<Object> list = new ArrayList<>();
    assertThat(changeAfter(FUNCTION, () -> {}, 1, list)).isNull();
    assertThat(changeAfter(FUNCTION, () -> list.add(1), 1, list, 2)).isEqualTo("argument 2");
    assertThat(changeAfter(subject(() -> list.size() + 1), () -> list.add(1)))
        .isEqualTo("captured value 1");
    assertThat(changeAfter(subject(service.logJob()), () -> service.log.add("ran")))
        .isEqualTo("field log");
    assertThat(changeAfter(FUNCTION, () -> list.add(Thread.currentThread()), list))
        .isEqualTo("argument 1");
  }

  private static String changeAfter(Subject subject, Runnable computation, Object... args) {
    CallKey before = call(subject, args);
    computation.run();
    return MAKER.differenceFrom(before, subject, args);
  }

  private static boolean changes(Subject subject, Runnable change) {
    Key before = call(subject).key();
    change.run();
    return !call(subject).key().equals(before);
  }
}
