package dev.memostore.internal.value.jdk;

import static java.util.Objects.requireNonNull;

import dev.memostore.internal.reflect.Jdk;
import dev.memostore.internal.value.format.CycleRepairs;
import dev.memostore.internal.value.format.ForwardReference;
import dev.memostore.internal.value.format.ValueFormat;
import dev.memostore.internal.value.format.ValueReader;
import dev.memostore.internal.value.format.ValueWriter;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The JDK's holders and views that can only be built from finished parts: a count, the parts. */
public enum HolderFormat implements ValueFormat {
  /** The map of {@code Collectors.partitioningBy}. */
  PARTITION(51),
  LIST_OF(52),
  /** The list of {@code Stream.toList()}, which may be asked about null. */
  STREAM_LIST(53),
  SET_OF(54),
  MAP_OF(55),
  ENTRY_OF(56),
  OPTIONAL(57),
  KEYS_OF_MAP(58),
  VALUES_OF_MAP(59),
  ENTRIES_OF_MAP(60),
  REVERSED(61);

  private final int tag;

  HolderFormat(int tag) {
    this.tag = tag;
  }

  public static @Nullable HolderFormat of(Class<?> jdkType) {
    return switch (jdkType.getName()) {
      case "java.util.ImmutableCollections$List12",
          "java.util.ImmutableCollections$ListN",
          "java.util.ImmutableCollections$SubList" ->
          LIST_OF;
      case "java.util.ImmutableCollections$Set12", "java.util.ImmutableCollections$SetN" -> SET_OF;
      case "java.util.ImmutableCollections$Map1", "java.util.ImmutableCollections$MapN" -> MAP_OF;
      case "java.util.KeyValueHolder" -> ENTRY_OF;
      case "java.util.Optional" -> OPTIONAL;
      case "java.util.stream.Collectors$Partition" -> PARTITION;
      default -> CollectionViews.isReversed(jdkType) ? REVERSED : ofMapView(jdkType);
    };
  }

  private static @Nullable HolderFormat ofMapView(Class<?> jdkType) {
    if (!CollectionViews.isMapView(jdkType)) {
      return null;
    }
    if (!Set.class.isAssignableFrom(jdkType)) {
      return VALUES_OF_MAP;
    }
    return CollectionViews.showsEntries(jdkType) ? ENTRIES_OF_MAP : KEYS_OF_MAP;
  }

  /** One class serves both kinds of list, and only a question tells them apart. */
  public HolderFormat forValue(Object value) {
    if (this != LIST_OF || value.getClass().getName().endsWith("List12")) {
      return this;
    }
    return CollectionViews.rejectsNull((List<?>) value) ? LIST_OF : STREAM_LIST;
  }

  @Override
  public int tag() {
    return tag;
  }

  @Override
  public void write(ValueWriter writer, Object value) {
    switch (this) {
      case ENTRY_OF -> {
        writer.out().writeVarInt(2, true);
        writer.write(((Map.Entry<?, ?>) value).getKey(), ".key");
        writer.write(((Map.Entry<?, ?>) value).getValue(), ".value");
      }
      case OPTIONAL -> writeOne(writer, ((Optional<?>) value).orElse(null));
      case KEYS_OF_MAP, VALUES_OF_MAP, ENTRIES_OF_MAP -> writeView(writer, (Collection<?>) value);
      case REVERSED -> writeOne(writer, CollectionViews.reversed(value));
      default -> CollectionFormat.writeParts(writer, value, Jdk.partsOf(value));
    }
  }

  private void writeView(ValueWriter writer, Collection<?> view) {
    Map<?, ?> owner = writer.viewOwners().ownerOf(view);
    writer.out().writeVarInt(2, true);
    writer.write(owner != null ? owner : mapShowing(view));
    writer.write(owner != null ? 0 : CollectionViews.restrictions(view));
  }

  private Map<?, ?> mapShowing(Collection<?> view) {
    return switch (this) {
      case KEYS_OF_MAP -> CollectionViews.mapWithKeys((Set<?>) view);
      case ENTRIES_OF_MAP -> CollectionViews.mapWithEntries((Set<?>) view);
      default -> CollectionViews.mapWithValues(view);
    };
  }

  private static void writeOne(ValueWriter writer, @Nullable Object part) {
    writer.out().writeVarInt(1, true);
    writer.write(part);
  }

  @Override
  public Object read(ValueReader reader) {
    @Nullable Object[] parts = reader.readElements();
    CycleRepairs cycles = reader.cycles();
    return cycles.seen() && ForwardReference.among(parts)
        ? ForwardReference.after(parts, () -> build(parts, cycles))
        : build(parts, cycles);
  }

  @SuppressWarnings("NullAway") // Where null cannot have been written, it rightly fails the read.
  private Object build(@Nullable Object[] parts, CycleRepairs cycles) {
    Object built =
        switch (this) {
          case PARTITION -> partition(parts[1], parts[3]);
          case LIST_OF -> List.of(parts);
          case STREAM_LIST -> Arrays.stream(parts).toList();
          case SET_OF -> Set.of(parts);
          case MAP_OF -> {
            Map.Entry<?, ?>[] entries = new Map.Entry<?, ?>[parts.length / 2];
            for (int i = 0; i < entries.length; i++) {
              entries[i] = Map.entry(parts[2 * i], parts[2 * i + 1]);
            }
            yield Map.ofEntries(entries);
          }
          case ENTRY_OF -> Map.entry(parts[0], parts[1]);
          case OPTIONAL -> Optional.ofNullable(parts[0]);
          case KEYS_OF_MAP -> viewed(parts).keySet();
          case VALUES_OF_MAP -> viewed(parts).values();
          case ENTRIES_OF_MAP -> viewed(parts).entrySet();
          case REVERSED -> CollectionViews.reversed(parts[0]);
        };
    if (this == SET_OF || this == MAP_OF) {
      cycles.watchKeys(built);
    }
    return built;
  }

  private static Object partition(@Nullable Object ifFalse, @Nullable Object ifTrue) {
    return Stream.of(false, true)
        .collect(
            Collectors.partitioningBy(
                side -> side,
                Collectors.collectingAndThen(
                    Collectors.toList(), one -> one.get(0) ? ifTrue : ifFalse)));
  }

  private static Map<?, ?> viewed(@Nullable Object[] parts) {
    return CollectionViews.restricted(
        (Map<?, ?>) requireNonNull(parts[0]), (Integer) requireNonNull(parts[1]));
  }
}
