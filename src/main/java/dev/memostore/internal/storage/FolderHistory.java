package dev.memostore.internal.storage;

import dev.memostore.internal.dependency.Dependency;
import dev.memostore.internal.dependency.FileDigests;
import dev.memostore.internal.entry.Key;
import dev.memostore.internal.text.Words;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** What folders held when results were stored, kept to name the file that makes one differ. */
public final class FolderHistory {
  private static final int MOST_ENTRIES = 20_000;
  private static final int MOST_NAMED = 3;

  private final Notes notes;
  private final FileDigests digests;

  public FolderHistory(Notes notes, FileDigests digests) {
    this.notes = notes;
    this.digests = digests;
  }

  /** Does nothing for what is no folder. */
  public void record(String function, Dependency folder) {
    if (folder.path() == null
        || !Files.isDirectory(folder.file())
        || notes.get(keyOf(folder)) != null) {
      return;
    }
    SortedMap<String, Long> parts = partsNow(folder);
    if (parts != null && parts.size() <= MOST_ENTRIES) {
      notes.update(function, keyOf(folder), NamedNumbersFormat.FORMAT, none -> parts);
    }
  }

  /** Its label, and for a folder the files that differ: "data (a.csv changed, b.csv is new)". */
  public String describeChange(Dependency old) {
    SortedMap<String, Long> now =
        old.path() == null || notes.get(keyOf(old)) == null ? null : partsNow(old);
    if (now == null || !Files.isDirectory(old.file())) {
      return old.label();
    }
    SortedMap<String, Long> before = notes.read(keyOf(old), NamedNumbersFormat.FORMAT);
    List<String> changes = new ArrayList<>();
    now.forEach(
        (name, part) -> {
          if (!part.equals(before.get(name))) {
            changes.add(readable(name) + (before.containsKey(name) ? " changed" : " is new"));
          }
        });
    before.keySet().stream()
        .filter(name -> !now.containsKey(name))
        .forEach(name -> changes.add(readable(name) + " is gone"));
    return old.label() + (changes.isEmpty() ? "" : " (" + Words.list(changes, MOST_NAMED) + ")");
  }

  /**
   * Notes that a call which has this folder in its key wrote an output there. Returns the name
   * there of the output of another such call, or null if there is none.
   */
  public @Nullable String otherOutputIn(String function, Dependency folder) {
    Path root = folder.file().toAbsolutePath().normalize();
    SortedMap<String, Long> own = new TreeMap<>();
    for (Path output : folder.without()) {
      own.put(root.relativize(output.toAbsolutePath().normalize()).toString(), 0L);
    }
    Key key = Key.named("outputs in " + root);
    SortedMap<String, Long> noted = notes.read(key, NamedNumbersFormat.FORMAT);
    for (String name : noted.keySet()) {
      // As a File, which takes any name, even one that this locale cannot spell.
      if (own.keySet().stream()
              .noneMatch(output -> (name + File.separator).startsWith(output + File.separator))
          && new File(root.toString(), name).exists()) {
        return name;
      }
    }
    if (!own.equals(noted)) {
      notes.update(function, key, NamedNumbersFormat.FORMAT, former -> own);
    }
    return null;
  }

  private static String readable(String name) {
    return name.replace("\0", "");
  }

  private @Nullable SortedMap<String, Long> partsNow(Dependency folder) {
    if (folder.kind() == Dependency.Kind.STAMP
        || folder.kind() == Dependency.Kind.PRESENCE
        || folder.kind() == Dependency.Kind.LISTING) {
      return null; // Their content may never have been read.
    }
    try {
      return digests.partsOf(folder.file(), folder.without());
    } catch (IOException e) {
      return null;
    }
  }

  private static Key keyOf(Dependency folder) {
    return Key.named("folder " + folder.digest());
  }
}
