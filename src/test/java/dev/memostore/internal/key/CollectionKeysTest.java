package dev.memostore.internal.key;

import static dev.memostore.internal.key.Keys.assertDistinctKeys;
import static dev.memostore.internal.key.Keys.assertOneKey;
import static dev.memostore.internal.key.Keys.keyOf;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.HashMultimap;
import com.google.common.collect.HashMultiset;
import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableSet;
import com.google.common.collect.LinkedHashMultimap;
import com.google.common.collect.Multimap;
import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntLinkedOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import java.util.AbstractList;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Hashtable;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.LinkedList;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArraySet;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

@SuppressWarnings({
  "JdkObsolete",
  "UnusedVariable"
}) // Users pass these too; keys read by reflection.
class CollectionKeysTest {
  // These share a hash code, so a hash table keeps them in the order that they came.
  private static final List<String> FORTH = List.of("Aa", "BB");
  private static final List<String> BACK = List.of("BB", "Aa");

  @Test
  void listsOfAnyClassShareAKey() {
    assertOneKey(
        FORTH,
        new ArrayList<>(FORTH),
        new LinkedList<>(FORTH),
        Arrays.asList("Aa", "BB"),
        FORTH.stream().toList(),
        Collections.unmodifiableList(FORTH),
        List.of("x", "Aa", "BB").subList(1, 3));
  }

  @Test
  void setsWithoutAnOrderShareAKey() {
    Set<String> concurrent = ConcurrentHashMap.newKeySet();
    concurrent.addAll(BACK);
    Set<String> fromMap = Collections.newSetFromMap(new HashMap<>());
    fromMap.addAll(BACK);
    assertOneKey(
        Set.copyOf(FORTH),
        new HashSet<>(FORTH),
        new HashSet<>(BACK),
        concurrent,
        fromMap,
        fill(new HashMap<>(), BACK).keySet(),
        fill(new Hashtable<>(), BACK).keySet(),
        Collections.unmodifiableSet(Set.copyOf(BACK)),
        Collections.synchronizedSet(Collections.unmodifiableSet(new HashSet<>(BACK))),
        Collections.checkedSet(new HashSet<>(BACK), String.class));
    assertOneKey(Set.of(), new HashSet<>(), Collections.emptySet());
  }

  @Test
  void mapsWithoutAnOrderShareAKeyAndSoDoTheirViews() {
    Map<String, String> forth = fill(new HashMap<>(), FORTH);
    Map<String, String> back = fill(new HashMap<>(1024), BACK);
    assertOneKey(
        forth,
        back,
        Map.copyOf(back),
        new ConcurrentHashMap<>(back),
        Collections.unmodifiableMap(back));
    assertOneKey(
        forth.entrySet(),
        back.entrySet(),
        Map.copyOf(back).entrySet(),
        Collections.unmodifiableMap(back).entrySet());
    assertOneKey(forth.values(), back.values());
  }

  @Test
  void aDefinedOrderCountsThroughWrappersAndViews() {
    List<Function<List<String>, Object>> kinds =
        List.of(
            ArrayList::new,
            LinkedHashSet::new,
            ArrayDeque::new,
            CopyOnWriteArraySet::new,
            ImmutableSet::copyOf,
            keys -> fill(new LinkedHashMap<>(), keys),
            keys -> fill(new LinkedHashMap<>(), keys).keySet(),
            keys -> fill(new LinkedHashMap<>(), keys).values(),
            keys -> Collections.unmodifiableSet(new LinkedHashSet<>(keys)),
            keys -> Collections.unmodifiableCollection(keys),
            keys -> Collections.synchronizedCollection(ImmutableList.copyOf(keys)),
            keys -> Collections.unmodifiableSet(ImmutableSet.copyOf(keys)),
            keys -> Collections.synchronizedMap(fill(new LinkedHashMap<>(), keys)),
            keys -> Collections.unmodifiableMap(fill(new LinkedHashMap<>(), keys)).entrySet(),
            keys -> fill(LinkedHashMultimap.create(), keys));
    for (Function<List<String>, Object> kind : kinds) {
      assertDistinctKeys(kind.apply(FORTH), kind.apply(BACK));
      assertOneKey(kind.apply(FORTH), kind.apply(FORTH));
    }
    assertDistinctKeys(
        new IntLinkedOpenHashSet(new int[] {1, 2}), new IntLinkedOpenHashSet(new int[] {2, 1}));
  }

  @Test
  void kindsAndLookupRulesCount() {
    Map<String, String> natural = fill(new TreeMap<>(), FORTH);
    Map<String, String> caseless = fill(new TreeMap<>(String.CASE_INSENSITIVE_ORDER), FORTH);
    assertDistinctKeys(
        FORTH,
        new HashSet<>(FORTH),
        new LinkedHashSet<>(FORTH),
        new ArrayDeque<>(FORTH),
        natural,
        caseless,
        natural.keySet(),
        caseless.keySet(),
        fill(new HashMap<>(), FORTH),
        fill(new IdentityHashMap<>(), FORTH),
        fill(new LinkedHashMap<>(), FORTH),
        fill(new LinkedHashMap<>(4, 1, true), FORTH),
        new PriorityQueue<String>(),
        new PriorityQueue<String>(Comparator.reverseOrder()),
        Map.of("a", "b"),
        Map.of("b", "a"),
        Set.of(Set.of(1), Set.of(2, 3)),
        Set.of(Set.of(1, 2), Set.of(3)));
    assertDistinctKeys(Collections.unmodifiableMap(natural), Collections.unmodifiableMap(caseless));
  }

  @Test
  void keyingLeavesAnAccessOrderedMapAsItWas() {
    Map<String, String> recent = fill(new LinkedHashMap<>(4, 1, true), FORTH);
    keyOf(recent);
    assertThat(recent.keySet()).containsExactlyElementsOf(FORTH);
  }

  @Test
  void aSubclassCountsByItsElementsAndItsOwnFields() {
    class Page extends ArrayList<String> {
      final int number;

      Page(int number, List<String> rows) {
        super(rows);
        this.number = number;
      }
    }
    class Defaulting extends HashMap<String, String> {
      final String fallback;

      Defaulting(String fallback) {
        this.fallback = fallback;
      }
    }
    assertOneKey(new Page(1, FORTH), new Page(1, FORTH));
    assertOneKey(fill(new Defaulting("a"), FORTH), fill(new Defaulting("a"), BACK));
    assertDistinctKeys(
        FORTH,
        new Page(1, FORTH),
        new Page(2, FORTH),
        new Page(1, BACK),
        Collections.unmodifiableMap(new Defaulting("a")),
        Collections.unmodifiableMap(new Defaulting("b")));
  }

  @Test
  void aCollectionWithTransientContentAndNoHookCountsByItsElements() {
    class Row extends AbstractList<String> {
      final transient List<String> cells;

      Row(List<String> cells) {
        this.cells = cells;
      }

      @Override
      public String get(int index) {
        return cells.get(index);
      }

      @Override
      public int size() {
        return cells.size();
      }
    }
    assertDistinctKeys(new Row(FORTH), new Row(BACK));
  }

  @Test
  void librariesHashTablesDoNotCountByHowTheyWereFilled() {
    assertOneKey(fill(HashMultimap.create(), FORTH), fill(HashMultimap.create(99, 99), BACK));
    assertOneKey(HashMultiset.create(FORTH), HashMultiset.create(BACK));
    IntOpenHashSet roomy = new IntOpenHashSet(10_000);
    IntStream.range(0, 100).forEach(i -> roomy.add(99 - i));
    assertOneKey(new IntOpenHashSet(IntStream.range(0, 100).toArray()), roomy);
    assertOneKey(new IntArrayList(), new IntArrayList(100));
    assertOneKey(ImmutableList.of(1, 2), ImmutableList.of(0, 1, 2).subList(1, 3));
  }

  @Test
  void aFastutilMapsDefaultValueCounts() {
    Int2IntOpenHashMap defaulting = new Int2IntOpenHashMap();
    defaulting.defaultReturnValue(-1);
    assertDistinctKeys(new Int2IntOpenHashMap(), defaulting);
  }

  private static Map<String, String> fill(Map<String, String> map, List<String> keys) {
    keys.forEach(key -> map.put(key, key + "!"));
    return map;
  }

  private static Multimap<String, String> fill(Multimap<String, String> map, List<String> keys) {
    keys.forEach(key -> map.putAll(key, keys));
    return map;
  }
}
