package dev.memostore.internal.agent.watch;

import dev.memostore.internal.agent.Event;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** What one initializer has read and may have kept, and how each thing was then. */
final class InitializerReads {
  static final int MOST = 20_000;

  private record Read(Event event, Object subject, String stamp) {}

  private final Map<String, Read> reads = new LinkedHashMap<>();
  private boolean isIncomplete;

  /** The context that was told of these last, so that a hot getter tells it only once. */
  private volatile @Nullable Object @Nullable [] told;

  /** Adds the reads among these events, or notes that they are unknown. Call it muted. */
  synchronized void add(@Nullable List<EventLog.Logged> events) {
    told = null;
    isIncomplete |= events == null || reads.size() > MOST;
    if (events == null || isIncomplete) {
      return;
    }
    // What it made itself is no input, and a test before writing only makes room.
    Set<String> made = new HashSet<>();
    for (EventLog.Logged one : events) {
      String name = one.subject().toString();
      if (!isRead(one.event())) {
        made.add(name);
        if (one.event() != Event.SET_PROPERTY) {
          reads.remove(Event.TEST + name);
          reads.remove(Event.READ_SIZE + name);
          reads.remove(Event.READ_TIME + name);
        }
      } else if (!made.contains(name)) {
        reads.put(
            one.event() + name,
            new Read(one.event(), one.subject(), stampOf(one.event(), one.subject())));
      }
    }
  }

  /** Also notes that it is told now. */
  boolean wasToldTo(@Nullable Object[] context) {
    if (Arrays.equals(told, context)) {
      return true;
    }
    told = context;
    return false;
  }

  static boolean isRead(Event event) {
    return switch (event) {
      case WRITE,
          MOVE,
          CREATED,
          CREATE_IF_MISSING,
          APPEND,
          CREATE_DIRECTORY,
          DELETE_ON_EXIT,
          LOAD_NATIVE_CODE,
          SET_PROPERTY ->
          false;
      default -> true;
    };
  }

  /** As {@link Hook#READS_OF_PLACE} answers. Call it muted. */
  synchronized List<Object[]> describe() {
    List<Object[]> all = new ArrayList<>();
    if (isIncomplete) {
      all.add(new Object[] {Event.TOO_MANY.number(), "", false});
    }
    for (Read read : reads.values()) {
      all.add(
          new Object[] {
            read.event.number(), read.subject, !read.stamp.equals(stampOf(read.event, read.subject))
          });
    }
    return all;
  }

  private static String stampOf(Event event, Object subject) {
    if (event == Event.READ_PROPERTY) {
      return String.valueOf(System.getProperties().get(subject));
    } else if (event != Event.READ && event != Event.DEPEND_ON && event != Event.TEST) {
      return "";
    }
    try {
      BasicFileAttributes file =
          Files.readAttributes(
              subject instanceof Path path ? path : Path.of(subject.toString()),
              BasicFileAttributes.class);
      return event == Event.TEST || !file.isRegularFile()
          ? "present"
          : file.size()
              + " "
              + file.lastModifiedTime().to(TimeUnit.NANOSECONDS)
              + " "
              + file.fileKey();
    } catch (IOException | InvalidPathException e) {
      return "missing";
    }
  }
}
