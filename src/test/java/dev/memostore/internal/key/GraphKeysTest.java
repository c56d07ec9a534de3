package dev.memostore.internal.key;

import static dev.memostore.internal.key.Keys.assertDistinctKeys;
import static dev.memostore.internal.key.Keys.assertOneKey;
import static dev.memostore.internal.key.Keys.keyOf;
import static dev.memostore.internal.key.Keys.refusalOf;
import static org.assertj.core.api.Assertions.assertThat;

import dev.memostore.Keyed;
import dev.memostore.internal.entry.Key;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class GraphKeysTest {
  static final class Link {
    Link next;
  }

  static final class Vertex {
    final int label;
    final Set<Vertex> neighbours = new HashSet<>();

    Vertex(int label) {
      this.label = label;
    }
  }

  /** Counts how often the walk comes by. */
  record Visited(AtomicInteger visits, Object left, Object right) implements Keyed {
    @Override
    public Object memoKey() {
      visits.incrementAndGet();
      return Arrays.asList(left, right);
    }
  }

  @Test
  void oneObjectTwiceIsTwoEqualObjects() {
    for (Supplier<Object> make :
        List.<Supplier<Object>>of(
            () -> "a".repeat(2),
            () -> "a".repeat(999),
            () -> new int[999],
            () -> chain(20),
            () -> chain(99))) {
      Object shared = make.get();
      assertOneKey(List.of(shared, shared), List.of(make.get(), make.get()));
    }
  }

  @Test
  void sharingDoesNotMatterAtAnyHeight() {
    for (int length = 25; length < 40; length++) {
      Link shared = chain(length);
      assertOneKey(
          List.of(shared, List.of(List.of(shared))),
          List.of(chain(length), List.of(List.of(chain(length)))));
    }
  }

  @Test
  void aHeavilySharedGraphIsWalkedInLinearTime() {
    for (int levels : new int[] {15, 5000}) {
      AtomicInteger visits = new AtomicInteger();
      Object graph = "leaf";
      for (int i = 0; i < levels; i++) {
        graph = new Visited(visits, graph, graph);
      }
      keyOf(graph);
      assertThat(visits.get()).isBetween(levels, levels + 32);
    }
  }

  @Test
  void ringsOfDifferentLengthsDiffer() {
    assertOneKey(ring(3), ring(3));
    assertDistinctKeys(
        ring(1), ring(2), ring(3), ring(4), ring(1000), ring(1001), chain(3), chain(1000));
  }

  @Test
  void aDenseCyclicGraphOfHashSetsHasOneKeyHoweverItIsHashed() {
    assertOneKey(randomGraph(5000, 0), randomGraph(5000, 0));
    assertDistinctKeys(randomGraph(5000, 0), randomGraph(5000, 1));
  }

  @Test
  void verticesThatLookAlikeAreToldApartByTheirSurroundings() {
    assertOneKey(Stream.generate(() -> star(1, 2, 3, 4, 5)).limit(10).toArray());
    assertDistinctKeys(star(1, 2, 3, 4, 5), star(1, 2, 3, 3, 6));
  }

  @Test
  void aCollectionMayContainItself() {
    List<Object> list = new ArrayList<>();
    list.add(list);
    Map<String, Object> map = new HashMap<>();
    map.put("self", map);
    assertDistinctKeys(list, map, List.of(List.of()));
  }

  @Test
  void nestingUpToTheLimitNeedsLittleStack() throws Exception {
    Link longest = chain(100_000);
    Key expected = keyOf(longest);
    CompletableFuture<Key> key = new CompletableFuture<>();
    key.completeAsync(
        () -> keyOf(longest), task -> new Thread(null, task, "small", 160 << 10).start());
    assertThat(key.get()).isEqualTo(expected);
  }

  @Test
  void nestingPastTheLimitIsRefused() {
    assertThat(refusalOf(chain(100_001)))
        .isEqualTo(
            "Cannot build a key for Billing.invoice: argument 1 (link.next.next.next.next.next.next ... .next.next.next.next.next.next)"
                + " is nested more than 100,000 levels deep. Hold a long chain in a list, or implement Keyed on its class.");
  }

  @Test
  void aKeyThatUnfoldsForeverIsRefused() {
    record Endless() implements Keyed {
      @Override
      public Object memoKey() {
        return new Endless();
      }
    }
    assertThat(refusalOf(new Endless())).contains("is nested more than 100,000 levels deep");
  }

  private static Link chain(int length) {
    Link head = null;
    for (int i = 0; i < length; i++) {
      Link link = new Link();
      link.next = head;
      head = link;
    }
    return head;
  }

  private static Link ring(int length) {
    Link head = chain(length);
    Link last = head;
    while (last.next != null) {
      last = last.next;
    }
    last.next = head;
    return head;
  }

  private static Set<Vertex> randomGraph(int size, int extraEdges) {
    Random random = new Random(1);
    List<Vertex> all = IntStream.range(0, size).mapToObj(i -> new Vertex(i % 50)).toList();
    for (int i = 0; i < 8 * size + extraEdges; i++) {
      connect(all.get(random.nextInt(size)), all.get(random.nextInt(size)));
    }
    return new HashSet<>(all);
  }

  private static Vertex star(int... armLengths) {
    Vertex centre = new Vertex(0);
    for (int length : armLengths) {
      Vertex end = centre;
      for (int i = 0; i < length; i++) {
        end = connect(end, new Vertex(0));
      }
    }
    return centre;
  }

  private static Vertex connect(Vertex from, Vertex to) {
    from.neighbours.add(to);
    to.neighbours.add(from);
    return to;
  }
}
