package dev.memostore.internal.key;

import static dev.memostore.internal.key.Keys.FUNCTION;
import static dev.memostore.internal.key.Keys.assertDistinctKeys;
import static dev.memostore.internal.key.Keys.assertOneKey;
import static dev.memostore.internal.key.Keys.keyOf;
import static dev.memostore.internal.key.Keys.maker;
import static org.assertj.core.api.Assertions.assertThat;

import dev.memostore.Keyed;
import dev.memostore.NotKey;
import dev.memostore.internal.entry.Key;
import dev.memostore.internal.key.encoding.ClassNames;
import java.io.Externalizable;
import java.io.IOException;
import java.io.ObjectInput;
import java.io.ObjectOutput;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Executor;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.LongAdder;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.logging.Logger;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

@SuppressWarnings({"unused", "UnusedVariable", "UnusedMethod"}) // Keys read these by reflection.
class ObjectKeysTest {
  /** The enclosing instance cannot be keyed, so a key that took it in would be refused. */
  private final Thread thread = Thread.currentThread();

  static class Account {
    final int id;
    final String owner;
    transient int cachedHash;
    @NotKey Object progress;

    Account(int id, String owner) {
      this.id = id;
      this.owner = owner;
    }

    @Override
    public boolean equals(Object other) {
      return other instanceof Account account && account.id == id;
    }

    @Override
    public int hashCode() {
      cachedHash = 31 + id;
      return cachedHash;
    }
  }

  static final class Savings extends Account {
    Savings(int id, String owner) {
      super(id, owner);
    }
  }

  enum Mode {
    ONLY;

    @SuppressWarnings("ImmutableEnumChecker") // A singleton with state.
    int level;
  }

  @Test
  void fieldsThatEqualsIgnoresCountAndSoDoesTheClass() {
    assertDistinctKeys(
        new Account(1, "a"), new Account(1, "b"), new Savings(1, "a"), new Savings(1, "b"));
  }

  @Test
  void transientAndNotKeyFieldsAreLeftOut() {
    record Request(int id, @NotKey Object callback) {}
    Account used = new Account(1, "a");
    used.progress = thread;
    assertThat(used.hashCode()).isNotZero();
    assertOneKey(new Account(1, "a"), used);
    assertOneKey(new Request(1, null), new Request(1, thread));
  }

  @Test
  void plumbingIsLeftOut() {
    record Holder(Object plumbing) {}
    record Lazy(Logger logger) {}
    assertOneKey(
        Stream.of(
                Logger.getGlobal(),
                System.getLogger("x"),
                new ReentrantLock(),
                new CountDownLatch(3),
                ForkJoinPool.commonPool(),
                (Executor) Runnable::run,
                new AtomicInteger(1),
                new AtomicLong(2),
                new LongAdder())
            .map(Holder::new)
            .toArray());
    assertOneKey(new Lazy(null), new Lazy(Logger.getGlobal()));
  }

  @Test
  void countersInACollectionAndDataInALockAreNotPlumbing() {
    class Guarded extends ReentrantLock {
      final int value;

      Guarded(int value) {
        this.value = value;
      }
    }
    assertDistinctKeys(
        Map.of("the", new AtomicInteger(1)),
        Map.of("the", new AtomicInteger(2)),
        new Guarded(1),
        new Guarded(2));
  }

  @Test
  void anEnumsAssignableFieldsCount() {
    Key before = keyOf(Mode.ONLY);
    Mode.ONLY.level++;
    assertThat(keyOf(Mode.ONLY)).isNotEqualTo(before);
  }

  @Test
  void keyedStandsForTheFieldsButNotForTheClass() {
    record Database(String url, Thread pool) implements Keyed {
      @Override
      public Object memoKey() {
        return url;
      }
    }
    record Queue(String url) implements Keyed {
      @Override
      public Object memoKey() {
        return url;
      }
    }
    assertOneKey(new Database("a", thread), new Database("a", null));
    assertDistinctKeys(new Database("a", thread), new Database("b", thread), new Queue("a"), "a");
  }

  @Test
  void theMostSpecificKeyFunctionApplies() {
    KeyMaker maker =
        maker(
            Map.of(
                Account.class, account -> ((Account) account).id,
                Savings.class, savings -> ((Account) savings).owner,
                String.class, text -> ((String) text).toLowerCase(Locale.ROOT),
                CharSequence.class, text -> 0,
                Thread.class, any -> null));
    Function<Object, CallKey> key = value -> maker.key(FUNCTION, new Object[] {value});
    assertThat(key.apply(new Account(1, "a")))
        .isEqualTo(key.apply(new Account(1, "b")))
        .isNotEqualTo(key.apply(new Account(2, "a")));
    assertThat(key.apply(new Savings(1, "a")))
        .isEqualTo(key.apply(new Savings(2, "A")))
        .isNotEqualTo(key.apply(new Savings(1, "b")));
    assertThat(key.apply("a")).isEqualTo(key.apply("A")).isNotEqualTo(key.apply("b"));
    assertThat(key.apply(Set.of("a", thread)))
        .isEqualTo(key.apply(Set.of("A", new Thread(() -> {}))));
  }

  @Test
  void contentThatAHookWritesCounts() {
    class Written implements Serializable {
      final transient Object content;

      Written(Object content) {
        this.content = content;
      }

      private void writeObject(ObjectOutputStream out) throws IOException {
        out.defaultWriteObject();
        out.writeObject(content);
      }
    }
    class Put implements Serializable {
      final transient int content;

      Put(int content) {
        this.content = content;
      }

      private void writeObject(ObjectOutputStream out) throws IOException {
        out.putFields().put("content", content);
        out.writeFields();
      }
    }
    class Replaced implements Serializable {
      final transient int content;
      final int unmentioned;

      Replaced(int content, int unmentioned) {
        this.content = content;
        this.unmentioned = unmentioned;
      }

      private Object writeReplace() {
        return content;
      }
    }
    assertOneKey(new Written(Set.of(1, 2)), new Written(new HashSet<>(List.of(2, 1))));
    assertDistinctKeys(
        new Written(1),
        new Written(2),
        new Put(1),
        new Put(2),
        new External(1),
        new External(2),
        new Replaced(1, 0),
        new Replaced(2, 0),
        new Replaced(1, 1));
  }

  public static final class External implements Externalizable {
    private transient long content;

    public External() {}

    External(long content) {
      this.content = content;
    }

    @Override
    public void writeExternal(ObjectOutput out) throws IOException {
      out.writeLong(content);
    }

    @Override
    public void readExternal(ObjectInput in) throws IOException {
      content = in.readLong();
    }
  }

  @Test
  void anAnonymousClassCountsByItsPlaceAndCapturesButNotByAnOuterObjectThatItIgnores() {
    assertOneKey(suppliers(1).get(0), suppliers(1).get(0));
    assertDistinctKeys(suppliers(1).get(0), suppliers(2).get(0), suppliers(1).get(1));
    assertThat(ClassNames.of(suppliers(1).get(1).getClass()))
        .isEqualTo(getClass().getName() + "/suppliers//1");
  }

  private List<Supplier<Integer>> suppliers(int captured) {
    return List.of(
        new Supplier<>() {
          @Override
          public Integer get() {
            return captured;
          }
        },
        new Supplier<>() {
          @Override
          public Integer get() {
            return -captured;
          }
        });
  }

  @Test
  void anInnerObjectCountsByAnOuterObjectThatItUses() {
    class Outer {
      final int rate;

      Outer(int rate) {
        this.rate = rate;
      }

      class Inner {
        class Innermost {
          int rate() {
            return rate;
          }
        }
      }
    }
    assertDistinctKeys(new Outer(1).new Inner(), new Outer(2).new Inner());
  }

  @Test
  void fieldsAddedByCoverageAgentsAreLeftOut() {
    record Instrumented(int value, Object $jacocoData) {}
    assertOneKey(
        new Instrumented(1, new boolean[] {true}), new Instrumented(1, new boolean[] {false}));
  }

  @Test
  void aWrappingProxyCountsAsTheObjectBehindIt() {
    record Wrapper(Object behind, Thread store) implements InvocationHandler, Decorator {
      @Override
      public Object invoke(Object proxy, Method method, Object[] args) {
        return null;
      }
    }
    Function<Object, Object> wrap =
        target ->
            Proxy.newProxyInstance(
                null, new Class<?>[] {Runnable.class}, new Wrapper(target, thread));
    assertOneKey(wrap.apply(new Account(1, "a")), wrap.apply(new Account(1, "a")));
    assertDistinctKeys(wrap.apply(new Account(1, "a")), wrap.apply(new Account(2, "a")));
  }
}
