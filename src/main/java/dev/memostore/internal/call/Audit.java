package dev.memostore.internal.call;

import dev.memostore.MemoException;
import dev.memostore.Reason;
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
import java.util.concurrent.ThreadLocalRandom;
import org.apache.commons.codec.digest.DigestUtils;
import org.jspecify.annotations.Nullable;

/** Computes a share of the hits again, and compares. */
final class Audit {
  private final double share;
  private final KeyMaker keys;
  private final ValueCodec codec;
  private final Reporter reporter;

  Audit(double share, KeyMaker keys, ValueCodec codec, Reporter reporter) {
    this.share = share;
    this.keys = keys;
    this.codec = codec;
    this.reporter = reporter;
  }

  boolean isOff() {
    return share == 0;
  }

  /** Whether this hit is to be computed all the same. If so, the call is prepared for it. */
  boolean picks(Call call) {
    if (isOff() || ThreadLocalRandom.current().nextDouble() >= share) {
      return false;
    }
    // Auditing the calls that an audit makes would take a recursion exponential time.
    Trace caller = Trace.current();
    if ((caller != null && caller.isAudit) || !call.target.isRepeatable()) {
      return false;
    }
    call.purpose = Call.Purpose.AUDIT;
    call.replaces = true;
    call.stale = Verdict.of(Reason.AUDITED);
    return true;
  }

  /** Whether the new outcome is the kept one, which the call still holds. Reports it if not. */
  boolean confirms(Call call, @Nullable Object result, Provenance provenance) {
    String difference = null;
    if (!isSame(call, call.result, result)) {
      difference = "computing it again gave another result";
    } else if (!Objects.requireNonNull(call.provenance).outputs().equals(provenance.outputs())) {
      difference = "running it again wrote other output";
    }
    if (difference != null) {
      reporter.mismatch(
          call.function.ledger, difference + " for the key " + call.key.key(), call.computeNanos);
    }
    return difference == null;
  }

  void threw(Call call, Throwable thrown) {
    if (call.purpose == Call.Purpose.AUDIT) {
      reporter.mismatch(
          call.function.ledger,
          "computing it again threw "
              + thrown.getClass().getName()
              + " for the key "
              + call.key.key(),
          call.computeNanos);
    }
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
}
