package dev.memostore.internal.dependency;

import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The data files that one computation appends to. Others write to such a file too, so it is no
 * output, and a hit leaves it without its rows. All that can be done is to warn. Not thread-safe.
 */
public final class AppendedFiles {
  /** Stands for the part of a name that inference cannot work out. */
  public static final String COMPUTED = "{computed}";

  private static final int MOST_RECORDED = 5;
  private static final Pattern DATA_NAME =
      Pattern.compile(
          "(?i)(?!.*(?<!cata|ana|dia|^b)log(s|file|ging)?(?![a-z])).*\\.([ctp]sv|tab|(nd|geo)?json|jsonl|xml|ya?ml|sql|data?|bin|ser|avro|arff|html?|fast[aq]|vcf)(\\.(gz|bz2|xz|zst))?");

  private final Map<Path, Long> stampsBefore = new LinkedHashMap<>();

  /** Any other file is taken for a log or a marker, whose additions nobody misses. */
  public static boolean isData(Path file) {
    return DATA_NAME.matcher(String.valueOf(file.getFileName())).matches();
  }

  public static boolean isComputed(Path file) {
    return file.toString().contains(COMPUTED);
  }

  /** Call this before the file is opened. */
  void expect(Path file) {
    if (isData(file) && stampsBefore.size() < DependencyRecorder.MOST_FILES) {
      stampsBefore.computeIfAbsent(file, FileStamp::hashOrZero);
    }
  }

  /**
   * A warning for each file that has been added to, or may have been.
   *
   * @param written the files and folders that a hit checks as outputs
   */
  List<UntrackedUse> warnings(Stream<Path> written) {
    if (stampsBefore.isEmpty()) {
      return List.of();
    }
    Set<Path> outputs = written.map(PathNames::real).collect(Collectors.toSet());
    return stampsBefore.keySet().stream()
        .filter(file -> isComputed(file) || hasChanged(file))
        .filter(
            file ->
                Stream.iterate(PathNames.real(file), Objects::nonNull, Path::getParent)
                    .noneMatch(outputs::contains))
        .limit(MOST_RECORDED)
        .map(UntrackedUse::ofAppendingTo)
        .toList();
  }

  /** One that is gone again was temporary. */
  private boolean hasChanged(Path file) {
    Long now = FileStamp.hashOrZero(file);
    return now != 0 && !now.equals(stampsBefore.get(file));
  }
}
