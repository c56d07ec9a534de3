package dev.memostore.internal.key;

import dev.memostore.internal.code.Reach;
import dev.memostore.internal.entry.Key;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The key of one call. Equality compares canonical bytes, so the memory tier needs no SHA-1. It
 * holds none of the call's arguments.
 */
public final class CallKey {
  private final String identity;
  private final List<FileState> inputs;
  private final List<Path> outputs;
  private final int hash;
  private @Nullable Key key; // Threads that race to compute it get equal, immutable values.

  /** State and arguments. Each long value is already a digest, so this is short. */
  final byte[] bytes;

  final Basis basis;

  /** Whether state and arguments were all scalars that nothing can change. */
  final boolean immutable;

  CallKey(
      String identity,
      byte[] bytes,
      Basis basis,
      List<FileState> inputs,
      List<Path> outputs,
      boolean immutable) {
    this.identity = identity;
    this.bytes = bytes;
    this.basis = basis;
    this.inputs = inputs;
    this.outputs = outputs;
    this.immutable = immutable;
    int mixed = hashOf(bytes, identity.hashCode() ^ basis.contextHash);
    for (int i = 0; i < inputs.size(); i++) {
      mixed = 31 * mixed + inputs.get(i).digest().hashCode();
    }
    this.hash = mixed;
  }

  /**
   * Not Arrays.hashCode: with 31 as the factor, pairs of small numbers collide by the thousand. A
   * last argument that is an int is added unmixed, so that the neighbouring states of a recursion
   * are neighbours in the memory tier's table, and in the processor's cache.
   */
  private static int hashOf(byte[] bytes, int seed) {
    int last = bytes.length - Integer.BYTES;
    boolean endsInInt = last > 0 && bytes[last - 1] == Tag.INT;
    int mixed = seed;
    for (int i = 0, end = endsInInt ? last : bytes.length; i < end; i++) {
      mixed = (mixed ^ bytes[i]) * 0x01000193;
    }
    return endsInInt
        ? mixed
            + ((bytes[last] & 0xff)
                | (bytes[last + 1] & 0xff) << 8
                | (bytes[last + 2] & 0xff) << 16
                | bytes[last + 3] << 24)
        : mixed;
  }

  /** The SHA-1 of the call, then version, code, settings and the contents of the files. */
  public Key key() {
    Key known = key;
    if (known == null) {
      known = keyIn(basis.context);
      key = known;
    }
    return known;
  }

  /** The call alone: equal for the same call under other code, version or file contents. */
  public Key call() {
    return Key.of(callPart().digest());
  }

  /** The key that this call has under another context. */
  public Key keyIn(Context other) {
    Encoder out = callPart().text(other.version()).key(other.code()).key(other.settings());
    for (int i = 0; i < inputs.size(); i++) {
      out.key(inputs.get(i).digest());
    }
    return Key.of(out.digest());
  }

  private Encoder callPart() {
    return Encoder.keeping(identity.length() + bytes.length + 64).text(identity).bytes(bytes);
  }

  public Context context() {
    return basis.context;
  }

  /** The files that were keyed by content, sorted by name. */
  public List<FileState> inputs() {
    return inputs;
  }

  /** The declared outputs, then those of {@code @Output} parameters. */
  public List<Path> outputs() {
    return outputs;
  }

  /** The code that counts; null with {@code trackCode(false)}. */
  public @Nullable Reach reach() {
    return basis.tracked;
  }

  /**
   * If not null, the key cannot be trusted beyond this JVM, and this says why and what to do. It
   * already allows for {@code trackCode(false)}.
   */
  public @Nullable String untracked() {
    return basis.untracked;
  }

  /** Approximate heap bytes. */
  public int weight() {
    int ownBasis = basis.isRepeatable() ? 0 : 160 + 128 * basis.watched.length;
    return 96 + bytes.length + ownBasis + 200 * (inputs.size() + outputs.size());
  }

  @Override
  public boolean equals(Object other) {
    return other instanceof CallKey that
        && hash == that.hash
        && Arrays.equals(bytes, that.bytes)
        && identity.equals(that.identity)
        && basis.context.equals(that.basis.context)
        && hasSameContents(that);
  }

  private boolean hasSameContents(CallKey that) {
    if (inputs.size() != that.inputs.size()) {
      return false;
    }
    for (int i = 0; i < inputs.size(); i++) {
      if (!inputs.get(i).digest().equals(that.inputs.get(i).digest())) {
        return false;
      }
    }
    return true;
  }

  @Override
  public int hashCode() {
    return hash;
  }

  @Override
  public String toString() {
    return key().toString();
  }
}
