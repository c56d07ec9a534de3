package dev.memostore.internal.call;

import dev.memostore.Reason;
import dev.memostore.internal.disk.Disk;
import dev.memostore.internal.entry.Entry;
import dev.memostore.internal.entry.Header;
import dev.memostore.internal.entry.Payload;
import dev.memostore.internal.remote.Remote;
import dev.memostore.internal.shelf.Prelude;
import dev.memostore.internal.shelf.Shelf;
import dev.memostore.internal.text.Sizes;
import dev.memostore.internal.value.ValueCodec;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** Puts a result that may be kept into the tiers that it qualifies for. */
final class Writer {
  /** What a shared object is taken to weigh when nothing has measured it. */
  private static final int UNMEASURED = 1024;

  private static final Verdict TOO_QUICK =
      new Verdict(Reason.TOO_QUICK, "it did not take longer than the threshold");

  private final Tiers tiers;
  private final ValueCodec codec;
  private final Preview preview;
  private final Bookkeeper bookkeeper;

  Writer(Tiers tiers, ValueCodec codec, Preview preview, Bookkeeper bookkeeper) {
    this.tiers = tiers;
    this.codec = codec;
    this.preview = preview;
    this.bookkeeper = bookkeeper;
  }

  /** Returns null if it was stored, and otherwise why not. */
  @Nullable Verdict write(Call call, @Nullable Object result, Provenance provenance)
      throws IOException {
    Shelf shelf = tiers.shelf;
    if (shelf == null) {
      return toMemoryAlone(call, result, provenance);
    }
    Verdict offDisk;
    if (!call.function.isSlowEnough(call.computeNanos)) {
      offDisk = TOO_QUICK;
    } else if (!call.isTracked()) {
      offDisk = new Verdict(Reason.CODE_UNTRACKED, String.valueOf(call.key.untracked()));
    } else if (!shelf.isWritable()) {
      offDisk = Verdict.of(Reason.READ_ONLY);
    } else {
      return toDisk(shelf, call, result, provenance);
    }
    toMemory(call, result, provenance);
    return offDisk;
  }

  private @Nullable Verdict toMemoryAlone(Call call, @Nullable Object result, Provenance provenance)
      throws IOException {
    if (toMemory(call, result, provenance)) {
      bookkeeper.recordInputs(call);
      return null;
    }
    return tiers.wasRemovedDuring(call)
        ? Verdict.of(Reason.CLEARED)
        : new Verdict(
            Reason.TOO_LARGE, "it does not fit in memory. Raise maxMemoryBytes or maxEntries.");
  }

  private boolean toMemory(Call call, @Nullable Object result, Provenance provenance)
      throws IOException {
    Memory.Bytes bytes = limit -> encode(call, result, new Buffer(limit));
    return tiers.memory.hold(call, provenance, result, bytes, UNMEASURED, false);
  }

  private @Nullable Verdict toDisk(
      Shelf shelf, Call call, @Nullable Object result, Provenance provenance) throws IOException {
    MemoFunction function = call.function;
    Prelude prelude =
        new Prelude(
            preview.of(function.signature, call.args), provenance.reads(), provenance.outputs());
    Header header =
        new Header(
            call.key.key(),
            function.name(),
            function.revision(),
            provenance.createdAt(),
            call.computeNanos,
            provenance.expiresAt());
    Memory.Encoded small = null;
    Disk.Outcome outcome = null;
    try {
      small = encodeIfSmall(call, prelude, result);
      outcome = shelf.put(header, payloadOf(call, prelude, result, small), call.diskMark);
    } finally {
      // What the disk failed to take can still serve this run.
      if (outcome != Disk.Outcome.CLEARED) {
        boolean isOnDisk = outcome == Disk.Outcome.STORED;
        if (isOnDisk && function.countsUses()) {
          tiers.uses.start(function.name(), header.key());
        }
        long size = small == null ? Restorer.SMALL : small.bytes.length;
        tiers.memory.hold(call, provenance, result, small, size, isOnDisk);
      }
    }
    if (outcome == Disk.Outcome.STORED) {
      bookkeeper.stored(call);
      publish(shelf, call);
      return null;
    }
    return outcome == Disk.Outcome.CLEARED
        ? Verdict.of(Reason.CLEARED)
        : new Verdict(
            Reason.TOO_LARGE,
            "it does not fit in the store's limit of "
                + Sizes.format(shelf.disk().maxBytes())
                + ". Raise maxDiskBytes.");
  }

  private Memory.@Nullable Encoded encodeIfSmall(
      Call call, Prelude prelude, @Nullable Object result) throws IOException {
    Buffer buffer = new Buffer(Restorer.SMALL);
    try {
      prelude.write(buffer);
    } catch (Buffer.Full full) {
      return null;
    }
    return encode(call, result, buffer);
  }

  /** Appends the value to what the buffer holds; null if it does not fit. */
  private Memory.@Nullable Encoded encode(Call call, @Nullable Object result, Buffer buffer)
      throws IOException {
    int offset = buffer.size();
    try {
      codec.write(result, buffer, call.function.loader);
      return new Memory.Encoded(buffer.toByteArray(), offset);
    } catch (Buffer.Full full) {
      return null;
    }
  }

  private Payload payloadOf(
      Call call, Prelude prelude, @Nullable Object result, Memory.@Nullable Encoded small) {
    if (small != null) {
      return out -> out.write(small.bytes);
    }
    return out -> {
      prelude.write(out);
      codec.write(result, out, call.function.loader);
    };
  }

  private void publish(Shelf shelf, Call call) {
    // A call that seemed quick has saved itself the round trip for a lease until now.
    Remote.Lease lease = call.lease != null ? call.lease : tiers.lease(call, false);
    Entry stored = lease == null ? null : shelf.disk().get(call.key.key());
    if (lease != null && stored != null) {
      lease.publish(shelf.plain(stored));
    }
  }
}
