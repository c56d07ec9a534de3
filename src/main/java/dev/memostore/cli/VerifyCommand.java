package dev.memostore.cli;

import dev.memostore.internal.disk.Disk;
import dev.memostore.internal.disk.Inventory;
import dev.memostore.internal.text.Escapes;
import java.io.IOException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "verify",
    description = "Reads every byte of the store and reports damage. Exits with 1 if any remains.",
    footer = {"  memostore verify", "  memostore verify --repair"})
final class VerifyCommand extends StoreCommand {
  @Option(names = "--repair", description = "Keep all that is readable, and remove the rest.")
  boolean repair;

  @Option(names = "--dry-run", description = "With --repair: only report.")
  boolean dryRun;

  @Override
  public Integer call() throws IOException {
    boolean repairs = repair && !dryRun;
    Inventory.Report report;
    try (OpenedStore store = open(repairs ? Disk.Access.EXISTING : Disk.Access.READ_ONLY)) {
      report = store.inventory.verify(repairs, progress(store.total().entries()));
    }
    boolean isDamaged = !report.problems().isEmpty();
    if (json) {
      printJson(
          writer -> {
            writer
                .beginObject()
                .name("entries")
                .value(report.entries())
                .name("lostEntries")
                .value(report.lostEntries());
            writer.name("repaired").value(isDamaged && repairs).name("problems").beginArray();
            for (String problem : report.problems()) {
              writer.value(problem);
            }
            writer.endArray().endObject();
          });
    } else {
      report.problems().forEach(problem -> out().println(Escapes.safe(problem)));
      String outcome =
          !isDamaged
              ? "no damage."
              : report.lostEntries()
                  + " lost. "
                  + (repairs ? "Repaired." : "Run verify --repair to keep the rest.");
      out().println(Text.entries(report.entries()) + " readable, " + outcome);
    }
    return isDamaged && !repairs ? 1 : 0;
  }
}
