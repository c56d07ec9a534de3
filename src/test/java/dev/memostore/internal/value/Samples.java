package dev.memostore.internal.value;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.collect.ArrayListMultimap;
import com.google.common.collect.HashBasedTable;
import com.google.common.collect.HashBiMap;
import com.google.common.collect.HashMultimap;
import com.google.common.collect.ImmutableBiMap;
import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableListMultimap;
import com.google.common.collect.ImmutableMap;
import com.google.common.collect.ImmutableMultimap;
import com.google.common.collect.ImmutableMultiset;
import com.google.common.collect.ImmutableRangeSet;
import com.google.common.collect.ImmutableSet;
import com.google.common.collect.ImmutableSortedMap;
import com.google.common.collect.ImmutableTable;
import com.google.common.collect.Lists;
import com.google.common.collect.Range;
import com.google.common.collect.Sets;
import com.google.common.collect.TreeMultimap;
import com.google.common.collect.TreeMultiset;
import it.unimi.dsi.fastutil.doubles.DoubleArrayList;
import it.unimi.dsi.fastutil.ints.Int2ObjectOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntLists;
import it.unimi.dsi.fastutil.longs.LongAVLTreeSet;
import it.unimi.dsi.fastutil.objects.Object2IntLinkedOpenHashMap;
import java.io.File;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.MathContext;
import java.net.URI;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.sql.Timestamp;
import java.time.DayOfWeek;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.MonthDay;
import java.time.OffsetDateTime;
import java.time.OffsetTime;
import java.time.Period;
import java.time.Year;
import java.time.YearMonth;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.chrono.JapaneseDate;
import java.time.format.DateTimeFormatter;
import java.util.AbstractMap;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.Currency;
import java.util.Date;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.GregorianCalendar;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Hashtable;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.LinkedList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.PriorityQueue;
import java.util.Properties;
import java.util.Set;
import java.util.SimpleTimeZone;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.Stack;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.UUID;
import java.util.Vector;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CopyOnWriteArraySet;
import java.util.concurrent.LinkedBlockingDeque;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.math3.complex.Complex;
import org.apache.commons.math3.fraction.BigFraction;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.OpenMapRealVector;
import org.apache.commons.math3.stat.descriptive.SummaryStatistics;

/** Values of many kinds. Each call builds equal ones, in any JVM. */
@SuppressWarnings({"JdkObsolete", "JavaUtilDate"}) // Users return these too.
final class Samples {
  /** Not Serializable, as a member of things that are. */
  record Item(String name) {}

  private Samples() {}

  /** Values whose {@code equals} covers their content. */
  static List<Object> values() {
    SummaryStatistics statistics = new SummaryStatistics();
    statistics.addValue(3);
    Timestamp stamp = new Timestamp(1_000);
    stamp.setNanos(123_456_789);
    return List.of(
        (byte) -1,
        true,
        '\u20ac',
        (short) -2,
        Integer.MIN_VALUE,
        Long.MAX_VALUE,
        -0f,
        Double.NaN,
        "",
        "a",
        "caf\u00e9",
        "\ud800 alone, \ud83d\ude00 paired",
        new byte[] {1, -1},
        new boolean[] {true, false},
        new char[] {'\uffff'},
        new short[] {-3},
        new int[] {1, -1},
        new long[] {Long.MIN_VALUE},
        new float[] {1.5f},
        new double[] {-0.0},
        new int[][] {{1}, null, {}},
        new String[] {"a", null},
        new Item[] {new Item("a")},
        new BigInteger("-123456789012345678901234567890"),
        new BigDecimal("1.50"),
        new BigDecimal("1234567890123456789012E+40"),
        MathContext.DECIMAL32,
        Runtime.Version.parse("17.0.1+2"),
        new UUID(1, -2),
        URI.create("https://example.org/a?b#c"),
        Path.of("a", "b"),
        new File("a"),
        UTF_8,
        Locale.forLanguageTag("sr-Latn-RS-u-nu-thai"),
        Currency.getInstance("EUR"),
        BitSet.valueOf(new long[] {5, 0, 9}),
        stamp,
        new Date(5),
        new java.sql.Date(7),
        GregorianCalendar.from(ZonedDateTime.parse("2020-01-01T00:00Z")),
        new SimpleTimeZone(3_600_000, "A"),
        Instant.ofEpochSecond(-5, 1),
        Duration.ofNanos(-1),
        LocalDate.MIN,
        LocalTime.MAX,
        LocalDateTime.MAX,
        Period.of(1, 2, 3),
        YearMonth.of(2020, 2),
        Year.of(-4),
        MonthDay.of(2, 29),
        ZonedDateTime.parse("2021-10-31T02:30+01:00[Europe/Paris]"),
        OffsetDateTime.MIN,
        OffsetTime.MAX,
        ZoneId.of("Asia/Tokyo"),
        ZoneOffset.UTC,
        JapaneseDate.of(2020, 1, 1),
        DayOfWeek.MONDAY,
        TimeUnit.DAYS,
        FileTime.fromMillis(12),
        DateTimeFormatter.ISO_DATE,
        Optional.empty(),
        Optional.of(new Item("a")),
        OptionalInt.of(-1),
        OptionalInt.empty(),
        OptionalLong.of(2),
        OptionalDouble.of(0.5),
        String.class,
        int.class,
        Item[].class,
        Map.entry("a", new Item("b")),
        new AbstractMap.SimpleEntry<>(null, 1),
        Collections.reverseOrder(),
        Comparator.naturalOrder(),
        String.CASE_INSENSITIVE_ORDER,
        new StackTraceElement("A", "b", "A.java", 3),
        HashMultimap.create(ImmutableMultimap.of("a", new Item("b"))),
        ArrayListMultimap.create(ImmutableMultimap.of(1, 2, 1, 2)),
        TreeMultimap.create(ImmutableMultimap.of(2, 1, 1, 2)),
        ImmutableListMultimap.of(1, 2),
        ImmutableTable.of(1, 2, new Item("a")),
        HashBasedTable.create(ImmutableTable.of(1, 2, 3)),
        Range.closedOpen(1, 5),
        Range.all(),
        ImmutableRangeSet.of(Range.atLeast(3)),
        com.google.common.base.Optional.of(1),
        new Complex(1, 2),
        new BigFraction(1, 3),
        new Array2DRowRealMatrix(new double[][] {{1, 2}, {3, 4}}),
        new ArrayRealVector(new double[] {1, 2}),
        new OpenMapRealVector(new double[] {0, 2}),
        statistics);
  }

  /** Collections and maps whose order is the same in every JVM. */
  static List<Object> collections() {
    List<String> list = List.of("c", "a", "b");
    Map<String, Item> map = new LinkedHashMap<>();
    list.forEach(name -> map.put(name, new Item(name)));
    TreeMap<String, Item> sorted = new TreeMap<>(Comparator.reverseOrder());
    sorted.putAll(map);
    Properties properties = new Properties();
    properties.setProperty("a", "b");
    Map<String, Item> single = Map.of("a", new Item("b"));
    return List.of(
        list,
        List.of(),
        List.of("a"),
        list.subList(1, 3),
        Stream.of("a", null).toList(),
        Stream.of("a").toList(),
        Stream.of().toList(),
        Stream.of("a", "b").toList().subList(0, 1),
        Set.of("a"),
        Set.of(),
        single,
        Map.of(),
        single.keySet(),
        single.values(),
        single.entrySet(),
        new ArrayList<>(list),
        new ArrayList<>(list).subList(0, 2),
        new LinkedList<>(list),
        new LinkedList<>(list).subList(0, 2),
        Arrays.asList("a", null),
        Arrays.asList("a", "b").subList(0, 1),
        new Vector<>(list),
        new Vector<>(list).subList(0, 1),
        new Stack<>(),
        list.stream().collect(Collectors.partitioningBy("a"::equals)),
        new ArrayDeque<>(list),
        new PriorityQueue<>(list),
        new HashSet<>(list),
        new LinkedHashSet<>(list),
        new TreeSet<>(list),
        new TreeSet<>(list).descendingSet(),
        new HashMap<>(map),
        map,
        sorted,
        sorted.headMap("a"),
        sorted.descendingMap(),
        new Hashtable<>(single),
        properties,
        new EnumMap<>(Map.of(DayOfWeek.MONDAY, new Item("a"))),
        new EnumMap<>(DayOfWeek.class),
        EnumSet.noneOf(DayOfWeek.class),
        EnumSet.of(Character.UnicodeScript.LATIN, Character.UnicodeScript.UNKNOWN),
        new ConcurrentHashMap<>(map),
        new ConcurrentHashMap<>(map).keySet(),
        new ConcurrentSkipListMap<>(sorted),
        new ConcurrentSkipListSet<>(list),
        new CopyOnWriteArrayList<>(list),
        new CopyOnWriteArrayList<>(list).subList(0, 1),
        new CopyOnWriteArraySet<>(list),
        new ConcurrentLinkedQueue<>(list),
        new ArrayBlockingQueue<>(3, false, list),
        new LinkedBlockingDeque<>(list),
        new LinkedHashMap<>(map).keySet(),
        new LinkedHashMap<>(map).values(),
        new LinkedHashMap<>(map).entrySet(),
        new HashMap<>(map).keySet(),
        new TreeMap<>(sorted).keySet(),
        new TreeMap<>(sorted).values(),
        new Hashtable<>(single).keySet(),
        Collections.emptyList(),
        Collections.emptyMap(),
        Collections.emptyNavigableSet(),
        Collections.singleton("a"),
        Collections.singletonList(null),
        Collections.singletonMap("a", new Item("b")),
        Collections.nCopies(3, new Item("a")),
        Collections.unmodifiableList(new ArrayList<>(list)),
        Collections.unmodifiableCollection(new LinkedHashMap<>(map).values()),
        Collections.unmodifiableMap(map),
        Collections.unmodifiableMap(map).entrySet(),
        Collections.unmodifiableNavigableMap(sorted),
        Collections.synchronizedList(new ArrayList<>(list)),
        Collections.synchronizedMap(new LinkedHashMap<>(map)),
        Collections.checkedList(new ArrayList<>(List.of(1)), Integer.class),
        Collections.newSetFromMap(new TreeMap<>()),
        Collections.asLifoQueue(new ArrayDeque<>(list)),
        ImmutableList.copyOf(map.values()),
        ImmutableList.copyOf(list).reverse(),
        ImmutableList.of(),
        ImmutableSet.copyOf(list),
        ImmutableMap.copyOf(map),
        ImmutableMap.copyOf(map).keySet(),
        ImmutableSortedMap.copyOfSorted(sorted),
        ImmutableBiMap.copyOf(map),
        HashBiMap.create(map),
        ImmutableMultiset.of("a", "a"),
        TreeMultiset.create(list),
        Sets.union(Set.of("a"), Set.of("b")).immutableCopy(),
        Lists.reverse(new ArrayList<>(list)),
        Lists.partition(new ArrayList<>(list), 2),
        new DoubleArrayList(new double[] {1, 2}),
        IntLists.EMPTY_LIST,
        new LongAVLTreeSet(new long[] {2, 1}),
        new Int2ObjectOpenHashMap<>(Map.of(1, new Item("a"))),
        new Object2IntLinkedOpenHashMap<>(new String[] {"b", "a"}, new int[] {1, 2}));
  }

  /** What a caller can find out about a collection or map. Changes it. */
  @SuppressWarnings("unchecked") // A typed collection's refusal is one of the findings.
  static List<String> behaviour(Object value) {
    List<Supplier<Object>> trials = new ArrayList<>();
    trials.add(value::toString);
    if (value instanceof Map) {
      Map<Object, Object> map = (Map<Object, Object>) value;
      trials.add(() -> map instanceof SortedMap<?, ?> s ? "" + s.comparator().getClass() : "");
      trials.add(() -> map.keySet().stream().allMatch(map::containsKey));
      trials.add(() -> map.containsKey(null));
      trials.add(() -> map.put("bb", null));
      trials.add(() -> map.put("0", "x"));
      trials.add(() -> map.put(DayOfWeek.FRIDAY, "x"));
      trials.add(() -> map.remove("a"));
      trials.add(map::size);
    } else {
      Collection<Object> all = (Collection<Object>) value;
      trials.set(0, () -> new ArrayList<>(all));
      trials.add(() -> List.of(all instanceof List, all instanceof Set, all instanceof SortedSet));
      trials.add(() -> all.containsAll(new ArrayList<>(all)));
      trials.add(() -> all.contains(null));
      trials.add(() -> all instanceof List<Object> list ? list.set(0, "z") : null);
      trials.add(() -> all.add("bb"));
      trials.add(() -> all.add(null));
      trials.add(() -> all.remove("a"));
      trials.add(all::size);
    }
    List<String> findings = new ArrayList<>();
    for (Supplier<Object> trial : trials) {
      try {
        findings.add(String.valueOf(trial.get()));
      } catch (RuntimeException e) {
        findings.add(e.getClass().getSimpleName());
      }
    }
    return findings;
  }
}
