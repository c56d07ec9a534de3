package dev.memostore.internal.agent.watch;

import dev.memostore.internal.agent.Event;
import dev.memostore.internal.agent.JvmProperties;
import java.net.JarURLConnection;
import java.net.URISyntaxException;
import java.net.URL;
import java.nio.file.StandardOpenOption;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Turns what the JDK is about to do into events, for the log and the thread's computation. */
final class EventReporter {
  /** {@code RandomAccessFile}'s mode "r". */
  private static final int READ_ONLY = 1;

  /** The paths of the attributes that computations have read. */
  private static final WeakIdentityMap<Object> ATTRIBUTES = new WeakIdentityMap<>();

  private EventReporter() {}

  static void report(Event event, @Nullable Object subject) {
    // No system takes a name with a zero in it.
    if (subject == null
        || !AgentStatus.isObserving()
        || (subject instanceof String name && name.indexOf(0) >= 0)) {
      return;
    }
    ThreadState thread = ThreadState.current();
    @Nullable Object[] context = Listeners.context();
    // The JDK reads its own properties all the time, and has no initializers to claim them.
    if (event != Event.READ_PROPERTY || !JvmProperties.contains((String) subject)) {
      EventLog.add(event, subject, thread, context);
    }
    if (thread.muting == 0) {
      Listeners.tell(context, event, subject, thread);
      Listeners.tell(thread.alsoWorksFor, event, subject, thread);
    }
  }

  /** The library tells the thread's own computation itself. */
  static void note(Event event, Object subject) {
    ThreadState thread = ThreadState.current();
    EventLog.add(event, subject, thread, Listeners.context());
    Listeners.tell(thread.alsoWorksFor, event, subject, thread);
  }

  static void openRandomAccess(@Nullable Object name, int mode) {
    report(mode == READ_ONLY ? Event.READ : Event.UPDATE, name);
  }

  static void openChannel(@Nullable Object path, Set<?> options) {
    boolean reads = false;
    boolean writes = false;
    boolean appends = false;
    boolean replaces = false;
    // Not by contains, which a set of the caller's may refuse.
    for (Object option : options) {
      reads |= option == StandardOpenOption.READ;
      writes |= option == StandardOpenOption.WRITE;
      appends |= option == StandardOpenOption.APPEND;
      replaces |=
          option == StandardOpenOption.TRUNCATE_EXISTING || option == StandardOpenOption.CREATE_NEW;
    }
    Event change =
        appends && !replaces ? Event.APPEND : reads && !replaces ? Event.UPDATE : Event.WRITE;
    report(writes || appends ? change : Event.READ, path);
  }

  /** The URL of a resource leads into a jar, which as a whole is code and no input. */
  static void openJarUrl(JarURLConnection connection) {
    URL jar = connection.getJarFileURL();
    if (jar.getProtocol().equals("file") && !jar.getPath().endsWith(".jar")) {
      try {
        report(Event.READ, jar.toURI().getPath());
      } catch (URISyntaxException notEscaped) {
        report(Event.READ, jar.getPath());
      }
    }
  }

  static void attributesRead(Object path, Object attributes) {
    if (TaskContexts.capture() != null) {
      ATTRIBUTES.putIfAbsent(attributes, path);
    }
  }

  static void useAttributes(Event event, Object attributes) {
    report(event, ATTRIBUTES.get(attributes));
  }
}
