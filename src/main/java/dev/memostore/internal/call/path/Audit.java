package dev.memostore.internal.call.path;

import dev.memostore.MemoException;
import dev.memostore.internal.call.report.CallReporter;
import dev.memostore.internal.call.tier.LookupResult.Hit;
import dev.memostore.internal.dependency.Dependency;
import dev.memostore.internal.entry.Key;
import dev.memostore.internal.function.Call;
import dev.memostore.internal.function.Computation;
import dev.memostore.internal.function.Provenance;
import dev.memostore.internal.key.KeyMaker;
import dev.memostore.internal.key.Signature;
import dev.memostore.internal.key.Subject;
import dev.memostore.internal.value.ValueCodec;
import java.io.IOException;
import java.io.OutputStream;
import java.security.DigestOutputStream;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.Collectors;
import org.apache.commons.codec.digest.DigestUtils;
import org.jspecify.annotations.Nullable;

/** Computes a share of the hits again, and compares. */
public final class Audit {
  private final double share;
  private final KeyMaker keys;
  private final ValueCodec codec;
  private final CallReporter reporter;

  public Audit(double share, KeyMaker keys, ValueCodec codec, CallReporter reporter) {
    this.share = share;
    this.keys = keys;
    this.codec = codec;
    this.reporter = reporter;
  }

  public boolean isOff() {
    return share == 0;
  }

  /** Whether this hit is to be computed all the same. */
  boolean picks(Call call) {
    if (isOff() || ThreadLocalRandom.current().nextDouble() >= share) {
      return false;
    }
    // Auditing the calls that an audit makes would take a recursion exponential time.
    Computation caller = Computation.current();
    return (caller == null || !caller.isAudit) && call.target.isRepeatable();
  }

  /** Whether the new outcome is the kept one. Reports it if not. */
  boolean confirms(Call call, Hit kept, @Nullable Object result, Provenance provenance) {
    String difference = null;
    if (!isSame(call, kept.result(), result)) {
      difference = "computing it again gave another result";
    } else if (!outputsOf(kept.provenance()).equals(outputsOf(provenance))) {
      difference = "running it again wrote other output";
    }
    if (difference != null) {
      reporter.mismatch(
          call.function, difference + " for the key " + call.key.key(), provenance.computeNanos());
    }
    return difference == null;
  }

  void threw(Call call, Throwable thrown, long nanos) {
    reporter.mismatch(
        call.function,
        "computing it again threw "
            + thrown.getClass().getName()
            + " for the key "
            + call.key.key(),
        nanos);
  }

  /** By canonical bytes, since {@code equals} may be missing or may ignore a field. */
  private boolean isSame(Call call, @Nullable Object kept, @Nullable Object fresh) {
    Signature ofOneValue =
        new Signature(
            "audit",
            "audit",
            "",
            false,
            true,
            call.function.signature.code(),
            List.of(Signature.Role.BY_NAME));
    Subject subject = new Subject(ofOneValue, call.target.subject.target(), null, List.of());
    try {
      return keys.key(subject, new Object[] {kept})
          .call()
          .equals(keys.key(subject, new Object[] {fresh}).call());
    } catch (MemoException cannotBeKeyed) {
      try {
        return Arrays.equals(digest(call, kept), digest(call, fresh));
      } catch (IOException cannotBeStored) {
        return Objects.deepEquals(kept, fresh);
      }
    }
  }

  private byte[] digest(Call call, @Nullable Object value) throws IOException {
    MessageDigest digest = DigestUtils.getSha1Digest();
    codec.write(
        value,
        new DigestOutputStream(OutputStream.nullOutputStream(), digest),
        call.function.loader);
    return digest.digest();
  }

  private static Set<Key> outputsOf(Provenance provenance) {
    return provenance.record().outputs().stream()
        .map(Dependency::digest)
        .collect(Collectors.toSet());
  }
}
