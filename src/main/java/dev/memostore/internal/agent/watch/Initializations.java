package dev.memostore.internal.agent.watch;

import dev.memostore.internal.agent.Event;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * What static initializers and lazy getters have read. The functions that use them later do not
 * read it again, and depend on it all the same.
 */
public final class Initializations {
  /**
   * By a hash of the place: whether it has read something for any object. Woven code looks here.
   */
  @SuppressWarnings("MutablePublicArray") // The bridge shares it.
  public static final boolean[] HAS_READ_FOR_AN_OBJECT = new boolean[4096];

  private static final Map<String, InitializerReads> OF_PLACES = new ConcurrentHashMap<>();
  private static final WeakIdentityMap<InitializerReads> OF_OBJECTS = new WeakIdentityMap<>();

  /** The places that fill each static field. What one has loaded, the others find there. */
  private static final Map<String, Set<String>> FILLERS = new HashMap<>();

  private static volatile @Nullable List<String> places;

  private Initializations() {}

  public static int indexOf(String place) {
    return place.hashCode() & (HAS_READ_FOR_AN_OBJECT.length - 1);
  }

  public static synchronized void register(String place, Set<String> staticFields) {
    for (String field : staticFields) {
      FILLERS.putIfAbsent(field, new HashSet<>());
      Set<String> fillers = Objects.requireNonNull(FILLERS.get(field));
      if (!Collections.disjoint(OF_PLACES.keySet(), fillers)) {
        places = null;
      }
      fillers.add(place);
    }
  }

  /** Gives the events since the mark to an object, or else to the place. */
  static void claim(long mark, @Nullable Object object, String place, ThreadState thread) {
    List<EventLog.Logged> events = EventLog.since(mark, thread);
    if (events != null && !hasARead(events)) {
      return;
    }
    thread.muting++;
    try {
      (object == null ? ofPlace(place) : OF_OBJECTS.putIfAbsent(object, new InitializerReads()))
          .add(events);
      HAS_READ_FOR_AN_OBJECT[indexOf(place)] |= object != null;
    } finally {
      thread.muting--;
    }
  }

  private static boolean hasARead(List<EventLog.Logged> events) {
    for (EventLog.Logged one : events) {
      if (InitializerReads.isRead(one.event())) {
        return true;
      }
    }
    return false;
  }

  private static synchronized InitializerReads ofPlace(String place) {
    InitializerReads reads = OF_PLACES.get(place);
    if (reads == null) {
      reads = new InitializerReads();
      OF_PLACES.put(place, reads);
      places = null;
    }
    return reads;
  }

  static List<String> places() {
    List<String> known = places;
    return known != null ? known : findPlaces();
  }

  private static synchronized List<String> findPlaces() {
    List<String> found = List.copyOf(withSharers(OF_PLACES.keySet()));
    places = found;
    return found;
  }

  /** These places, and those that fill a field which one of these fills. */
  private static synchronized Set<String> withSharers(Set<String> some) {
    Set<String> all = new TreeSet<>(some);
    for (Set<String> fillers : FILLERS.values()) {
      if (!Collections.disjoint(some, fillers)) {
        all.addAll(fillers);
      }
    }
    return all;
  }

  static List<Object[]> readsOf(String place, ThreadState thread) {
    List<Object[]> all = new ArrayList<>();
    for (String sharer : withSharers(Set.of(place))) {
      InitializerReads reads = OF_PLACES.get(sharer);
      if (reads != null) {
        all.addAll(describe(reads, thread));
      }
    }
    return all;
  }

  /** Tells the thread's computation of what an object has read earlier. */
  static void use(Object object) {
    @Nullable Object[] context = TaskContexts.capture();
    InitializerReads reads = context == null ? null : OF_OBJECTS.get(object);
    if (context != null && reads != null && !reads.wasToldTo(context)) {
      ThreadState thread = ThreadState.current();
      Listeners.tell(context, Event.REUSE, describe(reads, thread), thread);
    }
  }

  private static List<Object[]> describe(InitializerReads reads, ThreadState thread) {
    thread.muting++;
    try {
      return reads.describe();
    } finally {
      thread.muting--;
    }
  }
}
