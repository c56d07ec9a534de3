package dev.memostore.internal.library;

import java.sql.Connection;
import java.sql.DatabaseMetaData;
import java.sql.SQLException;
import java.sql.SQLFeatureNotSupportedException;
import java.sql.Statement;
import java.util.regex.Pattern;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;

/**
 * Asks a connection or data source where it leads. Loaded only when there is one, since {@code
 * java.sql} is optional.
 */
public final class Jdbc {
  private static final Pattern SECRET_OPTION =
      Pattern.compile(
          "(?i)([?&;:,(][\\w.]*(?:password|pwd|secret|token)\\w*=)(?:\\{[^}]*}|[^&;]*)");
  private static final Pattern SECRET_BEFORE_HOST =
      Pattern.compile("(//[^/:@?;]*:|^jdbc:oracle:\\w+:[^/@]*/)[^/?;]*@");

  /**
   * Where a handle leads.
   *
   * @param url the JDBC URL, without any password
   * @param session the user, catalog and schema
   * @param inTransaction whether it may see changes that are not committed
   */
  public record Database(String url, String session, boolean inTransaction) {}

  private Jdbc() {}

  /**
   * Null if the handle does not tell. A data source that has no getter for its URL is connected to
   * only if {@code mayConnect}.
   */
  public static @Nullable Database databaseOf(Object handle, boolean mayConnect) {
    try {
      if (handle instanceof Connection connection) {
        return of(connection);
      }
      String url = property(handle, "getJdbcUrl", "getUrl", "getURL");
      if (!url.isEmpty()) {
        return new Database(
            withoutSecrets(url),
            property(handle, "getUsername", "getUser")
                + "/"
                + property(handle, "getCatalog", "getDefaultCatalog")
                + "/"
                + property(handle, "getSchema", "getDefaultSchema"),
            false);
      } else if (!mayConnect) {
        return null;
      }
      try (Connection connection = ((DataSource) handle).getConnection()) {
        return of(connection);
      }
    } catch (SQLException | RuntimeException e) {
      return null; // Its message is not passed on, as it may quote the URL.
    }
  }

  private static Database of(Connection connection) throws SQLException {
    DatabaseMetaData about = connection.getMetaData();
    String url = about.getURL();
    if (url.startsWith("jdbc:h2:") && !url.contains("://") && !connection.isReadOnly()) {
      // H2 writes what is committed to its file only after a delay.
      try (Statement statement = connection.createStatement()) {
        statement.execute("CHECKPOINT");
      }
    }
    return new Database(
        withoutSecrets(url),
        about.getUserName() + "/" + connection.getCatalog() + "/" + schemaOf(connection),
        !connection.getAutoCommit());
  }

  private static @Nullable String schemaOf(Connection connection) throws SQLException {
    try {
      return connection.getSchema();
    } catch (SQLFeatureNotSupportedException | AbstractMethodError olderDriver) {
      return null;
    }
  }

  /** What the first of these getters gives that exists and has a value; else empty. */
  private static String property(Object source, String... getters) {
    for (String getter : getters) {
      try {
        if (source.getClass().getMethod(getter).invoke(source) instanceof String value) {
          return value;
        }
      } catch (ReflectiveOperationException absent) {
        // Each pool names its getters in its own way.
      }
    }
    return "";
  }

  /** Any kind of URL, less the passwords and tokens in it. */
  public static String withoutSecrets(String url) {
    return SECRET_BEFORE_HOST
        .matcher(SECRET_OPTION.matcher(url).replaceAll("$1"))
        .replaceFirst("$1@");
  }
}
