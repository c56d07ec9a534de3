package dev.memostore.internal.value;

import static dev.memostore.internal.value.RoundTrip.CODEC;
import static dev.memostore.internal.value.RoundTrip.LOADER;
import static dev.memostore.internal.value.RoundTrip.copy;
import static dev.memostore.internal.value.RoundTrip.refusal;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.memostore.testing.ChildJvm;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.ObjectOutputStream;
import java.io.OutputStream;
import java.io.Serializable;
import java.io.StringReader;
import java.lang.ref.WeakReference;
import java.net.Socket;
import java.time.DayOfWeek;
import java.util.AbstractSet;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeSet;
import java.util.WeakHashMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ForkJoinTask;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

@SuppressWarnings("serial")
class NotStorableTest {
  record Row(Object reader) {}

  record Report(List<Row> rows) {}

  @Test
  void theMessageNamesPathTypeAndFixAndNothingIsConsumed() throws IOException {
    BufferedReader reader = new BufferedReader(new StringReader("line"));
    assertThat(refusal(new Report(List.of(new Row(null), new Row(reader)))))
        .isEqualTo(
            "result.rows[1].reader is a java.io.BufferedReader."
                + " Return its content instead, or register a serializer for Row.");
    assertThat(reader.readLine()).isEqualTo("line");
  }

  @Test
  void aStreamIsToBeCollectedAndNoSerializerIsAdvisedForAClassThatCannotBeNamed() {
    assertThat(refusal(Stream.of(1)))
        .endsWith(
            ". Return its toList() instead, or memoize the stream itself with store.named(...).stream(...).");
    assertThat(refusal(IntStream.of(1))).endsWith(". Return its toArray() instead.");
    assertThat(refusal(List.of(1).iterator())).endsWith(". Return its content instead.");
  }

  @Test
  void liveAndOneShotThingsAreRefusedIntact() throws IOException {
    Stream<Integer> stream = Stream.of(1);
    Iterator<Integer> iterator = List.of(1).iterator();
    try (Socket unconnected = new Socket()) {
      for (Object value :
          List.of(
              stream,
              iterator,
              unconnected,
              CompletableFuture.completedFuture(1),
              ForkJoinTask.adapt(() -> 1),
              Thread.currentThread(),
              new WeakReference<>(1),
              new WeakHashMap<>(),
              new ThreadLocal<>() {})) {
        assertThat(refusal(Map.of("a", value)))
            .startsWith("result.values[0] is a " + value.getClass().getName());
      }
    }
    assertThat(stream).containsExactly(1);
    assertThat(iterator.next()).isEqualTo(1);
  }

  @Test
  void anOpaqueLambdaIsRefusedEvenInsideAComparator() {
    assertThat(refusal(new Row(new TreeSet<>(Comparator.comparing(String::length)))))
        .isEqualTo(
            "result.reader.comparator.captured[0] is a lambda of "
                + getClass().getName()
                + " that is not Serializable. Make it Serializable, or use a named class, or"
                + " register a serializer for Row.");
  }

  static final class Worker {
    final transient Thread thread = Thread.currentThread();
  }

  @Test
  void aTransientFieldThatNoHookRestoresIsNotDropped() {
    assertThat(refusal(new Worker())).startsWith("result.thread is a java.lang.Thread.");
  }

  static final class Swallowing implements Serializable {
    final Object member = new StringReader("");

    private void writeObject(ObjectOutputStream out) {
      try {
        out.defaultWriteObject();
      } catch (IOException | RuntimeException e) {
        // Carries on, as careless code does.
      }
    }
  }

  @Test
  void aHookCannotHideARefusal() {
    assertThat(refusal(new Swallowing())).startsWith("result.member is a java.io.StringReader.");
  }

  static final class Hashed {
    final DayOfWeek day = DayOfWeek.MONDAY;
    final int hash = day.hashCode();

    @Override
    public boolean equals(Object other) {
      return other instanceof Hashed;
    }

    @Override
    public int hashCode() {
      return hash;
    }
  }

  /** A table that places its one key by hash code, and has no hooks to place it again. */
  static final class Table extends AbstractSet<Object> {
    final Object key = new Object();
    final int place = key.hashCode();

    @Override
    public boolean contains(Object other) {
      return other.hashCode() == place && other.equals(key);
    }

    @Override
    public Iterator<Object> iterator() {
      return List.of(key).iterator();
    }

    @Override
    public int size() {
      return 1;
    }
  }

  @Test
  void whatDependsOnIdentityHashCodesIsRefused() {
    assertThat(refusal(new Hashed())).contains("keeps its hash code in hash");
    assertThat(refusal(new Table())).contains("would not find its own content again");
  }

  private static Object chain(int length, UnaryOperator<Object> link) {
    Object chain = null;
    for (int i = 0; i < length; i++) {
      chain = link.apply(chain);
    }
    return chain;
  }

  @Test
  void tooDeepAChainIsRefusedWithAShortMessage() {
    assertThat(refusal(chain(100_000, Row::new)))
        .startsWith("result.reader.reader")
        .contains("(...)", "nested more than 1000 levels deep")
        .hasSizeLessThan(300);
    assertThat(refusal(chain(100_000, AtomicReference::new))).contains("1000 levels deep");
  }

  @Test
  void theDeepestChainsFitInADefaultStack() {
    ProcessBuilder command = ChildJvm.command(Deepest.class);
    command.command().addAll(1, List.of("-Xint", "-Xss1m"));
    ChildJvm.run(command).succeeded();
  }

  static final class Deepest {
    public static void main(String[] args) {
      copy(chain(1_000, Row::new));
      copy(chain(1_000, Optional::ofNullable));
      copy(chain(250, AtomicReference::new));
    }
  }

  /** Overflows the stack inside a hook, while writing or only while reading. */
  static final class Bottomless implements Serializable {
    final boolean onWrite;

    Bottomless(boolean onWrite) {
      this.onWrite = onWrite;
    }

    private Object writeReplace() {
      return onWrite ? descend(1) : this;
    }

    private Object readResolve() {
      return descend(1);
    }

    private static Long descend(long depth) {
      return depth == 0 ? 0 : descend(depth + 1) + 1;
    }
  }

  @Test
  void anOverflowingStackIsARefusalNotAnError() {
    assertThat(refusal(new Bottomless(true))).contains("too deeply for this thread's stack");
    assertThat(refusal(new Bottomless(false))).contains("too deeply for this thread's stack");
  }

  @Test
  void aFaultOfTheOutputArrivesAsItself() {
    IOException full = new IOException("full");
    for (Object value : List.of(new Row(1), new AtomicReference<>(new int[1 << 20]), "text")) {
      OutputStream out =
          new OutputStream() {
            private boolean first = true;

            @Override
            public void write(int b) throws IOException {
              if (!first) {
                throw full;
              }
              first = false;
            }
          };
      assertThatThrownBy(() -> CODEC.write(value, out, LOADER)).isSameAs(full);
    }
  }

  @Test
  void aListPastTheLimitIsToldOfTheLimitEvenIfTheStackEndsFirst() throws Exception {
    FutureTask<String> refusal =
        new FutureTask<>(() -> refusal(chain(1_500, link -> new ArrayList<>(Arrays.asList(link)))));
    copy(new ArrayList<>()); // Loading classes takes stack too.
    new Thread(null, refusal, "small stack", 200 << 10).start();
    assertThat(refusal.get()).contains("more than 1000 levels deep").doesNotContain("-Xss");
  }

  @Test
  void aLibrarysClassIsNotToBeEdited() {
    assertThat(refusal(com.google.common.collect.Ordering.<String>from(String::compareTo)))
        .endsWith(
            "Return the data that you need from the ComparatorOrdering instead, or register a serializer for ComparatorOrdering.");
  }
}
