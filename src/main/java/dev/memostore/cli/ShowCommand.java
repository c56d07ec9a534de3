package dev.memostore.cli;

import com.google.gson.stream.JsonWriter;
import dev.memostore.internal.dependency.Dependency;
import dev.memostore.internal.dependency.DependencyRecord;
import dev.memostore.internal.dependency.UntrackedUse;
import dev.memostore.internal.disk.Disk;
import dev.memostore.internal.entry.Entry;
import dev.memostore.internal.entry.Header;
import dev.memostore.internal.storage.PayloadPrefix;
import dev.memostore.internal.text.Sizes;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
    name = "show",
    description = "Shows all that is known of one entry, short of its value.",
    footer = "  memostore show 3fa9c2")
final class ShowCommand extends StoreCommand {
  @Parameters(paramLabel = "KEY", description = "A key from ls, or its first digits.")
  String key = "";

  @Override
  public Integer call() throws IOException {
    try (OpenedStore store = open(Disk.Access.READ_ONLY)) {
      Entry entry = store.find(key);
      PayloadPrefix prefix = store.prefix(entry);
      boolean isSuperseded = store.superseded().test(entry.header());
      if (json) {
        printJson(
            writer -> {
              store.writeEntry(writer.beginObject(), entry);
              writer.name("revision").value(WhyCommand.label(entry.header().revision()));
              writer.name("superseded").value(isSuperseded);
              DependencyRecord record = prefix.record();
              write(
                  writer.name("dependsOn"),
                  record.inputs().stream().map(Dependency::label).toList());
              write(
                  writer.name("outputs"),
                  record.outputs().stream().map(Dependency::label).toList());
              write(
                  writer.name("untracked"),
                  record.untracked().stream().map(UntrackedUse::what).toList());
              writer.endObject();
            });
      } else {
        print(entry, prefix, store.inventory.lastUsed(entry), isSuperseded);
      }
    }
    return 0;
  }

  private void print(Entry entry, PayloadPrefix prefix, long lastUsed, boolean isSuperseded) {
    Header header = entry.header();
    long expiry = header.expiresAt();
    List<List<String>> rows = new ArrayList<>();
    rows.add(List.of("Key", header.key().toString()));
    rows.add(List.of("Function", header.function()));
    rows.add(List.of("Arguments", prefix.preview()));
    rows.add(
        List.of(
            "Revision",
            WhyCommand.label(header.revision()) + (isSuperseded ? " (superseded)" : "")));
    rows.add(
        List.of("Created", time(header.createdAt()) + " (" + ago(header.createdAt()) + " ago)"));
    rows.add(List.of("Last used", time(lastUsed)));
    rows.add(
        List.of(
            "Expires",
            expiry == Header.NEVER
                ? "never"
                : time(expiry) + (expiry <= now() ? " (expired)" : "")));
    rows.add(List.of("Cost", Text.nanos(header.computeNanos())));
    rows.add(List.of("Size", Sizes.format(entry.size())));
    DependencyRecord record = prefix.record();
    for (Dependency input : record.inputs()) {
      rows.add(List.of("Depends on", input.label() + (input.isMissing() ? " (missing)" : "")));
    }
    record.outputs().forEach(output -> rows.add(List.of("Output", output.label())));
    record.untracked().forEach(use -> rows.add(List.of("Not tracked", use.what())));
    Text.table(out(), "ll", rows);
  }

  private static void write(JsonWriter json, List<String> texts) throws IOException {
    json.beginArray();
    for (String text : texts) {
      json.value(text);
    }
    json.endArray();
  }
}
