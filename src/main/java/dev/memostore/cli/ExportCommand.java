package dev.memostore.cli;

import dev.memostore.internal.archive.Exporter;
import dev.memostore.internal.disk.Disk;
import dev.memostore.internal.text.Sizes;
import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "export",
    description = "Writes entries to one compressed archive.",
    footer = {
      "  memostore export all.memo --archive-secret-file secret.txt",
      "  memostore export rates.memo rate --unsealed"
    })
final class ExportCommand extends ArchiveCommand {
  @Parameters(index = "1..*", paramLabel = "FUNCTION", description = "Only these functions.")
  List<String> functions = new ArrayList<>();

  @Option(names = "--unsealed", description = "Write an archive that anyone can read and change.")
  boolean unsealed;

  @Override
  public Integer call() throws IOException {
    String secret = archiveSecret(unsealed, "--unsealed");
    try (OpenedStore store = open(Disk.Access.READ_ONLY)) {
      functions.forEach(store::checkKnown);
      long entries =
          new Exporter(store.diskTier, functions, now(), progress(store.total().entries()))
              .exportTo(archive, secret);
      printCount(
          entries,
          "Exported "
              + Text.entries(entries)
              + " to "
              + archive
              + " ("
              + Sizes.format(Files.size(archive))
              + ").");
    }
    return 0;
  }
}
