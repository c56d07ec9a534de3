package dev.memostore.internal.call.tier;

import dev.memostore.Reason;
import dev.memostore.internal.dependency.FileDigests;
import dev.memostore.internal.dependency.FileState;
import dev.memostore.internal.entry.Header;
import dev.memostore.internal.function.Provenance;
import dev.memostore.internal.function.Target;
import dev.memostore.internal.function.Verdict;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Decides whether a kept result still holds: by its age, and by the files that it depends on. */
public final class Freshness {
  public final Clock clock;
  public final FileDigests digests;

  public Freshness(Clock clock, FileDigests digests) {
    this.clock = clock;
    this.digests = digests;
  }

  /** Null if it holds. */
  @Nullable Verdict objectionTo(Provenance provenance, Target target) {
    Verdict expired = expired(provenance, target);
    if (expired != null || !provenance.hasFiles()) {
      return expired;
    }
    Path read = firstChanged(provenance.reads());
    if (read != null) {
      return new Verdict(Reason.FILE_CHANGED, read.toString());
    }
    Path output = firstChanged(provenance.outputs());
    return output == null ? null : new Verdict(Reason.OUTPUT_CHANGED, output.toString());
  }

  @Nullable Verdict expired(Provenance provenance, Target target) {
    long expiry = provenance.expiryWithin(target.maxAgeMillis());
    return hasPassed(expiry)
        ? new Verdict(Reason.EXPIRED, "at " + Instant.ofEpochMilli(expiry))
        : null;
  }

  public long expiryFromNow(Target target) {
    return Provenance.after(clock.millis(), target.maxAgeMillis());
  }

  public boolean hasPassed(long expiry) {
    return expiry != Header.NEVER && clock.millis() >= expiry;
  }

  /** A file that cannot be read counts as changed. */
  public @Nullable Path firstChanged(List<FileState> files) {
    for (FileState file : files) {
      try {
        if (!digests.stateOf(file.path()).digest().equals(file.digest())) {
          return file.path();
        }
      } catch (IOException e) {
        return file.path();
      }
    }
    return null;
  }
}
