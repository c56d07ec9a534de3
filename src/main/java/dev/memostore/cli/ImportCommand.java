package dev.memostore.cli;

import dev.memostore.MemoException;
import dev.memostore.internal.archive.Importer;
import dev.memostore.internal.disk.Disk;
import java.io.IOException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "import",
    description = "Merges an archive into the store. Of two results for one call, the newer stays.",
    footer = {
      "  memostore import all.memo --archive-secret-file secret.txt",
      "  memostore import rates.memo --trust --create"
    })
final class ImportCommand extends ArchiveCommand {
  @Option(
      names = "--trust",
      description = "Accept an unsealed archive. Its results can run code in your jobs.")
  boolean trust;

  @Option(names = "--create", description = "Create the store if there is none.")
  boolean create;

  @Override
  public Integer call() throws IOException {
    String secret = archiveSecret(trust, "--trust");
    if (!create && !Disk.isStore(directory)) {
      throw new MemoException(
          "There is no store at " + directory + ". Name one with --dir, or add --create.");
    }
    try (Importer importer = new Importer(archive, secret);
        OpenedStore store = open(create ? Disk.Access.CREATE : Disk.Access.EXISTING)) {
      long entries = importer.importInto(store.diskTier, now(), progress(100));
      printCount(entries, "Imported " + Text.entries(entries) + " from " + archive + ".");
    }
    return 0;
  }
}
