package dev.memostore.internal.call.tier;

import dev.memostore.Reason;
import dev.memostore.internal.code.Findings;
import dev.memostore.internal.dependency.Dependency;
import dev.memostore.internal.dependency.DependencyRecord;
import dev.memostore.internal.dependency.FileAccess;
import dev.memostore.internal.dependency.FileDigests;
import dev.memostore.internal.dependency.PathNames;
import dev.memostore.internal.dependency.UntrackedUse;
import dev.memostore.internal.entry.Header;
import dev.memostore.internal.function.Call;
import dev.memostore.internal.function.Verdict;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Judges a result that was stored with no inferred record, by a function that can reach I/O. The
 * first release stored those, and did not look for what inference finds.
 */
final class FirstReleaseRecords {
  private static final String IF_ANSWERED_INSIDE =
      " If the memoized call that uses it has a version already, run once with MEMOSTORE_MODE=refresh.";

  private FirstReleaseRecords() {}

  static boolean lacksInference(DependencyRecord record, Call call) {
    return record.source() == DependencyRecord.Source.DECLARED && call.key.code().mayHaveEffects();
  }

  /** Null if the record has all that the call is found to use. */
  static @Nullable Verdict objectionTo(DependencyRecord record, Findings findings) {
    List<Path> recorded = pathsIn(record);
    String since = " was not tracked when the result was stored";
    for (Findings.FileFinding file : findings.files) {
      if (file.certainty() == Findings.Certainty.SURE
          && !PathNames.isWithinAny(file.path(), recorded)) {
        return new Verdict(Reason.FILE_CHANGED, file.path() + since);
      }
    }
    for (Findings.NameFinding name : findings.names) {
      if (name.certainty() == Findings.Certainty.SURE) {
        return new Verdict(Reason.SETTING_CHANGED, name.kind().phrase(name.name()) + since);
      }
    }
    for (Findings.Doubt doubt : findings.doubts) {
      // Only that call's own arguments tell which file it is, so it has to be made again.
      if (doubt.isInMemoizedMethod() && doubt.topic() == Findings.Topic.READ_NAME) {
        return new Verdict(Reason.FILE_CHANGED, doubt.use().what() + since);
      }
    }
    return null;
  }

  /**
   * Whether the agent could add nothing to it: the code does nothing but use its declared files.
   */
  static boolean isComplete(DependencyRecord record, Findings findings) {
    List<Path> recorded = pathsIn(record);
    return findings.areAll
        && findings.names.isEmpty()
        && findings.doubts.stream().allMatch(doubt -> doubt.topic() == Findings.Topic.OTHER)
        && findings.files.stream()
            .filter(file -> file.access() != FileAccess.APPEND)
            .allMatch(file -> PathNames.isWithinAny(file.path(), recorded));
  }

  /**
   * The record with what must be warned of on a hit. A memoized call inside this one is not made on
   * a hit, so it cannot warn for itself. If it had a ttl, this result has inherited the expiry.
   */
  static DependencyRecord withDoubts(
      DependencyRecord record, Findings findings, Header header, FileDigests files)
      throws IOException {
    List<UntrackedUse> uses = new ArrayList<>();
    for (Findings.Doubt doubt : findings.doubts) {
      UntrackedUse use = doubt.use();
      if (!doubt.isInMemoizedMethod()) {
        uses.add(use);
      } else if (header.expiresAt() == Header.NEVER) {
        uses.add(new UntrackedUse(use.what(), use.fix() + IF_ANSWERED_INSIDE));
      }
    }
    for (Findings.FileFinding file : findings.files) {
      if (file.access() == FileAccess.APPEND && !files.passesOver(file.path())) {
        uses.add(UntrackedUse.ofAppendingTo(file.path()));
      }
    }
    return record.withUntracked(uses);
  }

  private static List<Path> pathsIn(DependencyRecord record) {
    return record.dependencies().stream()
        .filter(one -> one.path() != null)
        .map(Dependency::file)
        .toList();
  }
}
