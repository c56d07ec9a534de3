package dev.memostore.internal.key;

import com.google.common.collect.ArrayListMultimap;
import com.google.common.collect.HashBasedTable;
import com.google.common.collect.HashBiMap;
import com.google.common.collect.HashMultimap;
import com.google.common.collect.HashMultiset;
import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableListMultimap;
import com.google.common.collect.ImmutableMap;
import com.google.common.collect.ImmutableRangeSet;
import com.google.common.collect.ImmutableSet;
import com.google.common.collect.ImmutableSortedMap;
import com.google.common.collect.ImmutableTable;
import com.google.common.collect.LinkedHashMultimap;
import com.google.common.collect.Range;
import com.google.common.collect.Sets;
import com.google.common.collect.TreeMultimap;
import com.google.common.collect.TreeMultiset;
import com.google.common.primitives.ImmutableIntArray;
import com.google.common.primitives.UnsignedLong;
import it.unimi.dsi.fastutil.doubles.DoubleArrayList;
import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectAVLTreeMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntLinkedOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntList;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.MathContext;
import java.net.InetSocketAddress;
import java.net.URI;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.DoubleBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.attribute.FileTime;
import java.sql.Timestamp;
import java.time.Clock;
import java.time.DayOfWeek;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.Period;
import java.time.YearMonth;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.temporal.ChronoField;
import java.util.AbstractMap;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Calendar;
import java.util.Collections;
import java.util.Comparator;
import java.util.Currency;
import java.util.Date;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.GregorianCalendar;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.PriorityQueue;
import java.util.Properties;
import java.util.Random;
import java.util.Set;
import java.util.TimeZone;
import java.util.TreeSet;
import java.util.UUID;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.concurrent.atomic.AtomicReference;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.apache.commons.math3.complex.Complex;
import org.apache.commons.math3.fraction.BigFraction;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.OpenMapRealVector;
import org.apache.commons.math3.random.MersenneTwister;
import org.apache.commons.math3.stat.descriptive.DescriptiveStatistics;
import tech.tablesaw.api.BooleanColumn;
import tech.tablesaw.api.DateColumn;
import tech.tablesaw.api.DateTimeColumn;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.InstantColumn;
import tech.tablesaw.api.IntColumn;
import tech.tablesaw.api.StringColumn;
import tech.tablesaw.api.Table;
import tech.tablesaw.api.TimeColumn;

/** One value of each kind, made from a small number. Another number gives other content. */
@SuppressWarnings({
  "JavaUtilDate",
  "JdkObsolete",
  "UnnecessaryStringBuilder",
  "IdentityHashMapUsage"
}) // Users pass these too.
final class Samples {
  record Point(int x, Object label) {}

  enum Colour {
    RED,
    GREEN,
    BLUE
  }

  private Samples() {}

  /** Prints the key of the tables, or of every other sample. */
  public static void main(String[] args) {
    keys(args[0].equals("tables") ? tables(1) : portable(1)).forEach(System.out::println);
  }

  static List<String> keys(List<Object> samples) {
    return samples.stream()
        .map(
            value ->
                Keys.keyOf(value) + " " + value.getClass().getSimpleName().replaceAll("\\$.*", ""))
        .toList();
  }

  static List<Object> all(int n) {
    List<Object> all = portable(n);
    all.addAll(tables(n));
    return all;
  }

  static List<Object> portable(int n) {
    List<Object> all = new ArrayList<>(language(n));
    all.addAll(jdkValues(n));
    all.addAll(jdkCollections(n));
    all.addAll(libraries(n));
    return all;
  }

  static List<Object> language(int n) {
    Object[] ring = {n, null};
    ring[1] = new Object[] {new HashSet<>(List.of(ring, Colour.RED, "x"))};
    return List.of(
        n,
        (long) n,
        (double) n,
        (float) n,
        (short) n,
        (byte) n,
        (char) n,
        n == 1,
        "é" + n,
        "long".repeat(5000) + n,
        Colour.values()[n],
        new Point(n, new Point(0, null)),
        new byte[] {(byte) n},
        new short[] {(short) n},
        new char[] {(char) n},
        new int[] {n},
        new long[] {n},
        new float[] {n},
        new double[] {n},
        new boolean[] {n == 1},
        new Integer[] {n},
        new Object[] {n},
        new int[][] {{n}},
        ring);
  }

  static List<Object> jdkValues(int n) {
    Timestamp timestamp = new Timestamp(0);
    timestamp.setNanos(n);
    Calendar calendar = new GregorianCalendar(TimeZone.getTimeZone("UTC"), Locale.US);
    calendar.setTimeInMillis(n);
    return List.of(
        BigInteger.valueOf(n),
        BigDecimal.valueOf(10, n),
        new MathContext(n),
        new UUID(0, n),
        Instant.ofEpochSecond(0, n),
        LocalDate.ofEpochDay(n),
        LocalTime.ofNanoOfDay(n),
        LocalDateTime.of(2020, 1, 1, 0, 0, 0, n),
        Duration.ofNanos(n),
        Period.ofDays(n),
        ZonedDateTime.of(2020, 1, 1, 0, 0, 0, n, ZoneId.of("Europe/Oslo")),
        YearMonth.of(2020, n),
        ZoneOffset.ofHours(n),
        DayOfWeek.of(n),
        Clock.fixed(Instant.ofEpochSecond(n), ZoneOffset.UTC),
        new Date(n),
        new java.sql.Date(n),
        timestamp,
        calendar,
        FileTime.fromMillis(n),
        TimeZone.getTimeZone(n == 1 ? "Asia/Tokyo" : "Asia/Seoul"),
        DateTimeFormatter.ofPattern("d MM " + "y".repeat(n), Locale.US),
        new DateTimeFormatterBuilder()
            .appendText(ChronoField.DAY_OF_WEEK, Map.of(3L, "day " + n))
            .toFormatter(Locale.US),
        URI.create("urn:x:" + n),
        Locale.forLanguageTag(n == 1 ? "sr-Latn" : "sr-Cyrl"),
        Currency.getInstance(n == 1 ? "EUR" : "USD"),
        n == 1 ? StandardCharsets.UTF_8 : StandardCharsets.UTF_16,
        n == 1 ? int.class : Point.class,
        BitSet.valueOf(new long[] {n}),
        Optional.of(n),
        OptionalInt.of(n),
        OptionalLong.of(n),
        OptionalDouble.of(n),
        Pattern.compile("a(?i)b", n == 1 ? 0 : Pattern.CASE_INSENSITIVE),
        ByteBuffer.allocate(4).position(n),
        ByteBuffer.allocateDirect(4).put(0, (byte) n),
        CharBuffer.wrap("x" + n),
        DoubleBuffer.wrap(new double[] {n}),
        new StringBuilder("x" + n),
        new AtomicInteger(n),
        new AtomicReference<>(n),
        new AtomicBoolean(n == 1),
        new AtomicIntegerArray(n),
        new AbstractMap.SimpleEntry<>("k", n),
        new Random(n),
        IntStream.of(n).summaryStatistics(),
        InetSocketAddress.createUnresolved("example", n),
        n == 1 ? Comparator.naturalOrder() : Comparator.reverseOrder(),
        n == 1 ? Map.Entry.comparingByKey() : Map.Entry.comparingByValue(),
        Comparator.nullsFirst(
            n == 1 ? String.CASE_INSENSITIVE_ORDER : Comparator.<String>naturalOrder()));
  }

  static List<Object> jdkCollections(int n) {
    Properties defaults = new Properties();
    defaults.setProperty("k", "v" + n);
    return List.of(
        List.of(n, 0),
        Set.of("a", "b", "c", "d", n),
        Map.of("a", 1, "b", 2, "c", 3, "d", n),
        new HashSet<>(List.of(Colour.RED, Colour.values()[n], DayOfWeek.MONDAY)),
        Collections.unmodifiableSet(Set.of("v", "w", "x", "y", n)),
        new LinkedHashSet<>(List.of(n, 0)),
        new TreeSet<>(List.of(n, 0)),
        EnumSet.of(Colour.values()[n]),
        new EnumMap<>(Map.of(Colour.RED, n)),
        new ConcurrentSkipListMap<>(Map.of(n, 0)),
        new ArrayDeque<>(List.of(n, 0)),
        new PriorityQueue<>(List.of(n, 7)),
        new ArrayBlockingQueue<>(n),
        new IdentityHashMap<>(Map.of(Colour.RED, n, Colour.BLUE, 0)),
        new HashMap<>(Map.of(Colour.RED, n, Colour.BLUE, 0)).values(),
        new Properties(defaults));
  }

  static List<Object> libraries(int n) {
    var multimap = ImmutableListMultimap.of(Colour.RED, n, Colour.RED, 0, Colour.BLUE, 0);
    var table = ImmutableTable.of("row", "column", n);
    return List.of(
        ImmutableList.of(n, 0),
        ImmutableSet.of(n, 0),
        ImmutableMap.of("k", n, "l", 0),
        ImmutableMap.of(n, 0, 9, 0).keySet(),
        ImmutableSortedMap.of("k", n),
        multimap,
        table,
        Sets.immutableEnumSet(Colour.RED, Colour.values()[n]),
        HashMultimap.create(multimap),
        ArrayListMultimap.create(multimap),
        LinkedHashMultimap.create(multimap),
        TreeMultimap.create(multimap),
        HashMultiset.create(Collections.nCopies(n, Colour.RED)),
        TreeMultiset.create(List.of(n)),
        HashBiMap.create(Map.of("k", n)),
        HashBasedTable.create(table),
        Range.closed(0, n),
        ImmutableRangeSet.of(Range.closed(0, n)),
        UnsignedLong.valueOf(n),
        ImmutableIntArray.of(n),
        new IntArrayList(new int[] {n}),
        new DoubleArrayList(new double[] {n}),
        IntList.of(n, 1, 2, 3),
        new IntOpenHashSet(new int[] {n}),
        new IntLinkedOpenHashSet(new int[] {n}),
        new Int2IntOpenHashMap(Map.of(1, n)),
        new Int2ObjectAVLTreeMap<>(Map.of(1, n)),
        new Int2IntOpenHashMap(Map.of(n, 1)).keySet(),
        new Complex(0, n),
        new BigFraction(n, 7),
        new ArrayRealVector(new double[] {n}),
        new OpenMapRealVector(new double[] {0, n}),
        new Array2DRowRealMatrix(new double[][] {{n}}),
        new DescriptiveStatistics(new double[] {n}),
        new MersenneTwister(n));
  }

  /** Their formatters and parsers hold the default locale. */
  static List<Object> tables(int n) {
    return List.of(
        Table.create(
            "sales",
            StringColumn.create("name", "a" + n),
            DoubleColumn.create("price", new double[] {1.5}),
            IntColumn.create("count", new int[] {3}),
            BooleanColumn.create("paid", true),
            DateColumn.create("day", LocalDate.EPOCH),
            TimeColumn.create("time", LocalTime.NOON),
            InstantColumn.create("at", Instant.EPOCH),
            DateTimeColumn.create("when", LocalDate.EPOCH.atStartOfDay())),
        DoubleColumn.create("price", new double[] {n}));
  }
}
