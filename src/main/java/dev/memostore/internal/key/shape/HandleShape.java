package dev.memostore.internal.key.shape;

import dev.memostore.internal.dependency.EmbeddedDatabases;
import dev.memostore.internal.key.encoding.KeyShape;
import dev.memostore.internal.key.encoding.KeyTag;
import dev.memostore.internal.key.encoding.UnkeyableValueException;
import dev.memostore.internal.key.encoding.ValueSink;
import dev.memostore.internal.library.Jdbc;
import dev.memostore.internal.library.Libraries;
import dev.memostore.internal.library.Library;
import dev.memostore.internal.reflect.Hierarchy;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A handle on data that lies elsewhere. A database in a file counts by that file. A server's data
 * cannot be seen, so it counts by its address once the user has said how long results stay right.
 *
 * @param kind the name of the familiar type that the handle has
 */
public record HandleShape(String kind) implements KeyShape {
  private static final Set<String> JDBC = Set.of("java.sql.Connection", "javax.sql.DataSource");

  /** Null if the class is no such handle. */
  static @Nullable HandleShape of(Class<?> type) {
    String kind = Hierarchy.nearestOf(JDBC, type);
    kind =
        kind != null
            ? kind
            : Libraries.first(library -> Hierarchy.nearestOf(library.webClients(), type));
    return kind == null ? null : new HandleShape(kind);
  }

  public boolean isDatabase() {
    return JDBC.contains(kind);
  }

  /** Continues "argument 1 ...". */
  public String problem() {
    return problem(kind, isDatabase());
  }

  private static String problem(String kind, boolean isDatabase) {
    return "is a "
        + kind
        + ", and changes "
        + (isDatabase ? "in its database" : "on its servers")
        + " cannot be seen";
  }

  @Override
  public void write(Object handle, ValueSink sink) {
    sink.hasNoFormerKey();
    sink.changeable();
    sink.out().tag(KeyTag.HANDLE).text(kind);
    if (isDatabase()) {
      writeDatabase(kind, handle, false, sink);
    } else {
      sink.unseen(problem());
    }
  }

  /** A library's client counts as the handle that it works through. */
  static void write(Library.Client client, ValueSink sink) {
    String address = client.address();
    sink.out().tag(KeyTag.HANDLE).text(client.kind()).text(address == null ? "" : address);
    Object dataSource = client.dataSource();
    if (dataSource != null) {
      writeDatabase(client.kind(), dataSource, client.inTransaction(), sink);
    } else {
      sink.unseen(problem(client.kind(), false));
      if (address == null) {
        sink.unknownServer(client.kind());
      }
    }
  }

  private static void writeDatabase(
      String kind, Object handle, boolean inTransaction, ValueSink sink) {
    Jdbc.Database database = Jdbc.databaseOf(handle, sink.acceptsUnseen());
    List<Path> files = database == null ? null : EmbeddedDatabases.filesOf(database.url());
    if (files == null || files.isEmpty()) {
      sink.unseen(problem(kind, true));
    }
    if (database == null) {
      throw UnkeyableValueException.of(
          "is a " + kind + " that does not tell its address", "Check that it is open.");
    }
    sink.out().text(database.url()).text(database.session());
    if (files != null && !files.isEmpty()) {
      files.forEach(sink::path);
      if (inTransaction || database.inTransaction()) {
        sink.warn(
            "uses a "
                + kind
                + " without auto-commit, and changes that are not yet committed cannot be seen. Commit before the call and turn auto-commit on");
      }
    }
  }
}
