package dev.memostore.internal.call.tier;

import dev.memostore.Reason;
import dev.memostore.internal.dependency.Dependency;
import dev.memostore.internal.dependency.DependencyProbe;
import dev.memostore.internal.dependency.DependencyRecord;
import dev.memostore.internal.entry.FieldEncoder;
import dev.memostore.internal.entry.Header;
import dev.memostore.internal.entry.Key;
import dev.memostore.internal.function.Provenance;
import dev.memostore.internal.function.Target;
import dev.memostore.internal.function.Verdict;
import dev.memostore.internal.storage.FolderHistory;
import dev.memostore.internal.text.Words;
import java.time.Clock;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.apache.commons.codec.digest.DigestUtils;
import org.jspecify.annotations.Nullable;

/** Decides whether a kept result still holds: by its age, and by its record. */
public final class Freshness {
  /** Clocks of machines that share results may differ by this much. */
  private static final long CLOCK_SKEW_MILLIS = 2_000;

  private static final int MOST_NAMED = 10;

  public final Clock clock;
  public final DependencyProbe probe;
  private final FolderHistory folders;

  /**
   * How a record differs from what is there now.
   *
   * @param inputs stands for what its inputs are now; null if only outputs differ
   */
  record Change(Verdict why, @Nullable Key inputs) {}

  public Freshness(Clock clock, DependencyProbe probe, FolderHistory folders) {
    this.clock = clock;
    this.probe = probe;
    this.folders = folders;
  }

  /** Null if the record holds. */
  @Nullable Change changeOf(DependencyRecord record, ClassLoader loader) {
    List<Dependency> changed = new ArrayList<>(0);
    FieldEncoder now = new FieldEncoder();
    for (Dependency input : record.dependencies()) {
      if (input.kind() != Dependency.Kind.OUTPUT) {
        Key digest = probe.digestNow(input, loader);
        now.key(digest);
        if (!digest.equals(input.digest())) {
          changed.add(input);
        }
      }
    }
    if (!changed.isEmpty()) {
      Reason reason =
          changed.get(0).kind().isSetting() ? Reason.SETTING_CHANGED : Reason.FILE_CHANGED;
      return new Change(
          new Verdict(reason, describe(changed)), Key.of(DigestUtils.sha1(now.toBytes())));
    }
    for (Dependency output : record.dependencies()) {
      if (output.kind() == Dependency.Kind.OUTPUT
          && !probe.digestNow(output, loader).equals(output.digest())) {
        return new Change(new Verdict(Reason.OUTPUT_CHANGED, folders.describeChange(output)), null);
      }
    }
    return null;
  }

  private String describe(List<Dependency> changed) {
    return Words.list(
        changed.stream().map(folders::describeChange).distinct().toList(), MOST_NAMED);
  }

  @Nullable Verdict expired(Provenance provenance, Target target) {
    long expiry = provenance.expiryWithin(target.maxAgeMillis());
    if (expiry != Header.NEVER && isAhead(provenance.createdAt())) {
      return new Verdict(
          Reason.EXPIRED,
          "its age is unknown, since it is dated " + Instant.ofEpochMilli(provenance.createdAt()));
    }
    return hasPassed(expiry)
        ? new Verdict(Reason.EXPIRED, "at " + Instant.ofEpochMilli(expiry))
        : null;
  }

  /** Whether a clock that was wrong must have given this time. */
  boolean isAhead(long instant) {
    return instant - CLOCK_SKEW_MILLIS > clock.millis();
  }

  public long expiryFromNow(Target target) {
    return Provenance.after(clock.millis(), target.maxAgeMillis());
  }

  public boolean hasPassed(long expiry) {
    return expiry != Header.NEVER && clock.millis() >= expiry;
  }
}
