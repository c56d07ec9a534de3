package dev.memostore.cli;

import dev.memostore.MemoException;
import dev.memostore.internal.disk.Disk;
import dev.memostore.internal.text.Escapes;
import dev.memostore.internal.text.Sizes;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
    name = "report",
    description = "Writes an HTML page of where the last run's time went, and why calls missed.",
    footer = {"  memostore report", "  memostore report nightly.html --dir /data/memo"})
final class ReportCommand extends StoreCommand {
  @Parameters(
      arity = "0..1",
      paramLabel = "FILE",
      description = "The page's file (default: memostore-report.html).")
  Path file = Path.of("memostore-report.html");

  @Override
  public Integer call() throws IOException {
    try (OpenedStore store = open(Disk.Access.READ_ONLY)) {
      String summary =
          Text.entries(store.total().entries())
              + ", "
              + Sizes.format(store.inventory.sizeOnDisk())
              + " on disk, limit "
              + Sizes.format(store.disk.maxBytes())
              + ". Written "
              + time(now())
              + ".";
      write(
          new ReportPage(FunctionReport.allOf(store), this::time)
              .render(directory.toString(), summary));
    }
    if (json) {
      printJson(writer -> writer.beginObject().name("file").value(file.toString()).endObject());
    } else {
      out().println(Escapes.safe("Wrote " + file + ". Open it in a browser."));
    }
    return 0;
  }

  private void write(String page) {
    try {
      Files.writeString(file, page);
    } catch (IOException e) {
      throw new MemoException(
          "Cannot write the report to "
              + file
              + " ("
              + e
              + "). Name a file in a folder that exists and is writable.",
          e);
    }
  }
}
