package dev.memostore.cli;

import dev.memostore.internal.text.Escapes;
import java.io.IOException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** What {@code export} and {@code import} share. */
abstract class ArchiveCommand extends StoreCommand {
  private static final String VARIABLE = "MEMOSTORE_ARCHIVE_SECRET";

  @Parameters(index = "0", paramLabel = "ARCHIVE", description = "The archive's file.")
  Path archive = Path.of("");

  @Option(
      names = "--archive-secret-file",
      paramLabel = "FILE",
      description = "The archive's secret (or set " + VARIABLE + ").")
  @Nullable Path archiveSecretFile;

  /** The archive's secret, or null if the user has said with {@code flag} that there is none. */
  final @Nullable String archiveSecret(boolean withoutSeal, String flag) {
    if (withoutSeal && archiveSecretFile != null) {
      throw wrongUsage("Give " + flag + " or --archive-secret-file, not both.");
    }
    String secret = withoutSeal ? null : secret(archiveSecretFile, VARIABLE);
    if (secret == null && !withoutSeal) {
      throw wrongUsage(
          "Give the archive's secret in "
              + VARIABLE
              + " or --archive-secret-file, or "
              + flag
              + " for an archive without a seal.");
    }
    return secret;
  }

  final void printCount(long entries, String sentence) throws IOException {
    if (json) {
      printJson(writer -> writer.beginObject().name("entries").value(entries).endObject());
    } else {
      out().println(Escapes.safe(sentence));
    }
  }
}
