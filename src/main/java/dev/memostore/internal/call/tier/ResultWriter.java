package dev.memostore.internal.call.tier;

import dev.memostore.Reason;
import dev.memostore.internal.call.report.HistoryRecorder;
import dev.memostore.internal.dependency.FileDigests;
import dev.memostore.internal.disk.Disk;
import dev.memostore.internal.entry.Entry;
import dev.memostore.internal.entry.Header;
import dev.memostore.internal.entry.Key;
import dev.memostore.internal.entry.Payload;
import dev.memostore.internal.function.Call;
import dev.memostore.internal.function.MemoFunction;
import dev.memostore.internal.function.Provenance;
import dev.memostore.internal.function.Verdict;
import dev.memostore.internal.shared.SharedTier;
import dev.memostore.internal.storage.DiskTier;
import dev.memostore.internal.storage.OutputsFormat;
import dev.memostore.internal.storage.PayloadPrefix;
import dev.memostore.internal.value.ValueCodec;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.Objects;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Puts a result that may be kept into the tiers that it qualifies for. */
public final class ResultWriter {
  /** What a shared object is taken to weigh when nothing has measured it. */
  private static final int UNMEASURED = 1024;

  private static final Verdict TOO_QUICK =
      new Verdict(Reason.TOO_QUICK, "it did not take longer than the threshold");

  /** A result that is only in memory. */
  private record UnstoredEntry(Header header, MemoryTier.Encoded payload) implements Entry {
    @Override
    public long size() {
      return payload.bytes.length;
    }

    @Override
    public InputStream open() {
      return new ByteArrayInputStream(payload.bytes);
    }
  }

  private final Tiers tiers;
  private final ValueCodec codec;
  private final ArgumentPreview preview;
  private final HistoryRecorder recorder;
  private final FileDigests files;

  public ResultWriter(
      Tiers tiers,
      ValueCodec codec,
      ArgumentPreview preview,
      HistoryRecorder recorder,
      FileDigests files) {
    this.files = files;
    this.tiers = tiers;
    this.codec = codec;
    this.preview = preview;
    this.recorder = recorder;
  }

  /** Returns null if it was stored, and otherwise why not. */
  public @Nullable Verdict write(
      Call call, WritePermit permit, @Nullable Object result, Provenance provenance)
      throws IOException {
    if (call.function.isLoop()) {
      tiers.memory.remove(
          call.function, call.key); // The new state may be too large to take the place of the old.
    }
    DiskTier diskTier = tiers.diskTier;
    if (diskTier == null) {
      return toMemoryAlone(call, permit, result, provenance);
    }
    Verdict offDisk;
    if (!call.function.isSlowEnough(provenance.computeNanos())) {
      offDisk = TOO_QUICK;
    } else if (!call.isTracked()) {
      offDisk = new Verdict(Reason.CODE_UNTRACKED, String.valueOf(call.key.untracked()));
    } else if (!diskTier.isWritable()) {
      offDisk = Verdict.of(Reason.READ_ONLY);
    } else {
      return toDisk(diskTier, call, permit, result, provenance);
    }
    toMemory(call, permit, result, provenance);
    return offDisk;
  }

  private @Nullable Verdict toMemoryAlone(
      Call call, WritePermit permit, @Nullable Object result, Provenance provenance)
      throws IOException {
    if (toMemory(call, permit, result, provenance)) {
      recorder.recordInputs(call, provenance.record());
      return null;
    }
    return tiers.wasRemovedSince(permit.mark(), call)
        ? Verdict.of(Reason.CLEARED)
        : new Verdict(
            Reason.TOO_LARGE, "it does not fit in memory. Raise maxMemoryBytes or maxEntries.");
  }

  private boolean toMemory(
      Call call, WritePermit permit, @Nullable Object result, Provenance provenance)
      throws IOException {
    MemoryTier.Bytes bytes = limit -> encode(call, result, new BoundedBuffer(limit));
    return tiers.memory.hold(
        call, permit.mark().memory(), provenance, result, bytes, UNMEASURED, false);
  }

  private @Nullable Verdict toDisk(
      DiskTier diskTier,
      Call call,
      WritePermit permit,
      @Nullable Object result,
      Provenance provenance)
      throws IOException {
    MemoFunction function = call.function;
    PayloadPrefix prefix =
        new PayloadPrefix(preview.of(function.signature, call.args), provenance.record());
    Header header =
        new Header(
            Objects.requireNonNullElse(permit.variant(), call.key.key()),
            function.name(),
            function.revision(),
            provenance.createdAt(),
            provenance.computeNanos(),
            provenance.expiresAt());
    MemoryTier.Encoded small = null;
    Disk.Outcome outcome = null;
    try {
      boolean isValueAlone = !(result instanceof Payload) && !function.options.restoresOutputs();
      small = isValueAlone ? encodeIfSmall(call, prefix, result) : null;
      outcome =
          diskTier.put(
              header, payloadOf(call, permit, prefix, result, small), permit.mark().disk());
    } finally {
      // What the disk failed to take can still serve this run, and other machines.
      if (outcome != Disk.Outcome.CLEARED) {
        boolean isOnDisk = outcome == Disk.Outcome.STORED;
        if (isOnDisk && function.countsUses()) {
          tiers.uses.start(function.name(), call.key.key());
        }
        long size = small == null ? ResultRestorer.SMALL : small.bytes.length;
        tiers.memory.hold(call, permit.mark().memory(), provenance, result, small, size, isOnDisk);
        if (!isOnDisk && small != null) {
          Entry unstored = new UnstoredEntry(header, small);
          publish(call, header.key(), permit, () -> unstored);
        }
      }
    }
    if (outcome == Disk.Outcome.STORED) {
      tiers.noteWrittenToDisk(call);
      recorder.stored(call, provenance.record());
      publish(
          call,
          header.key(),
          permit,
          () -> {
            Entry stored = diskTier.disk().get(header.key());
            return stored == null ? null : diskTier.plain(stored);
          });
      return null;
    }
    return outcome == Disk.Outcome.CLEARED
        ? Verdict.of(Reason.CLEARED)
        : Verdict.tooLargeFor(diskTier.disk().maxBytes());
  }

  private MemoryTier.@Nullable Encoded encodeIfSmall(
      Call call, PayloadPrefix prefix, @Nullable Object result) throws IOException {
    BoundedBuffer buffer = new BoundedBuffer(ResultRestorer.SMALL);
    try {
      prefix.write(buffer);
    } catch (BoundedBuffer.Full full) {
      return null;
    }
    return encode(call, result, buffer);
  }

  /** Appends the value to what the buffer holds; null if it does not fit. */
  private MemoryTier.@Nullable Encoded encode(
      Call call, @Nullable Object result, BoundedBuffer buffer) throws IOException {
    int offset = buffer.size();
    try {
      codec.write(result, buffer, call.function.loader);
      return new MemoryTier.Encoded(buffer.toByteArray(), offset);
    } catch (BoundedBuffer.Full full) {
      return null;
    }
  }

  private Payload payloadOf(
      Call call,
      WritePermit permit,
      PayloadPrefix prefix,
      @Nullable Object result,
      MemoryTier.@Nullable Encoded small) {
    if (small != null) {
      return out -> out.write(small.bytes);
    }
    // A stream comes as its bytes.
    Payload value =
        result instanceof Payload bytes
            ? bytes
            : out -> codec.write(result, out, call.function.loader);
    return out -> {
      prefix.write(out);
      if (call.function.options.restoresOutputs()) {
        new OutputsFormat(call.key.outputs(), files).write(value, permit.outputStamps(), out);
      } else {
        value.writeTo(out);
      }
    };
  }

  private void publish(
      Call call, Key key, WritePermit permit, Supplier<@Nullable Entry> plaintext) {
    SharedTier.Lease early = permit.lease();

    // A call that seemed quick, or found only late that it is a variant, has no lease yet.
    try (SharedTier.Lease late = early == null ? tiers.lease(call, key, false) : null) {
      SharedTier.Lease lease = late != null ? late : early;
      Entry entry = lease == null ? null : plaintext.get();
      if (lease != null && entry != null) {
        lease.publish(entry);
      }
    }
  }
}
