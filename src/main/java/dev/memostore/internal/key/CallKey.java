package dev.memostore.internal.key;

import dev.memostore.internal.code.ReachableCode;
import dev.memostore.internal.dependency.FileState;
import dev.memostore.internal.entry.Key;
import dev.memostore.internal.entry.KeyContext;
import dev.memostore.internal.key.encoding.KeyEncoder;
import dev.memostore.internal.key.encoding.KeyTag;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.lang.ref.WeakReference;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The key of one call. Equality compares canonical bytes, so the memory tier needs no SHA-1. Once
 * its call has begun, it holds none of the arguments.
 */
public final class CallKey {
  private static final int MOST_PACKED = 15;
  private static final VarHandle LONGS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

  private final String identity;
  private final List<FileState> inputs;
  private final List<Path> outputs;
  private final int hash;
  private @Nullable Key key; // Threads that race to compute it get equal, immutable values.

  // State and arguments; each long value is already a digest, so these are few bytes. Up to 15 are
  // held in two longs, the last byte being their number, which spares a memory hit a cache miss.
  private final long first;
  private final long second;
  private final byte @Nullable [] longer;

  final ResolvedContext resolved;

  /** Whether state and arguments were all scalars that nothing can change. */
  final boolean immutable;

  /** Null unless it leaves out something that the first release counted. */
  @Nullable Supplier<@Nullable Key> former;

  /** Null, a {@link DeferredCode}, or a weak reference to one that has been taken. */
  @Nullable Object deferred;

  CallKey(
      String identity,
      byte[] bytes,
      ResolvedContext resolved,
      List<FileState> inputs,
      List<Path> outputs,
      boolean immutable) {
    this.identity = identity;
    boolean isPacked = bytes.length <= MOST_PACKED;
    this.first = isPacked ? word(bytes, 0, bytes.length) : 0;
    this.second = isPacked ? word(bytes, Long.BYTES, bytes.length) | (long) bytes.length << 56 : 0;
    this.longer = isPacked ? null : bytes;
    this.resolved = resolved;
    this.inputs = inputs;
    this.outputs = outputs;
    this.immutable = immutable;
    int mixed = hashOf(bytes, identity.hashCode() ^ resolved.contextHash);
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
    boolean endsInInt = last > 0 && bytes[last - 1] == KeyTag.INT;
    long mixed = seed;
    for (int i = 0, end = endsInInt ? last : bytes.length; i < end; i += Long.BYTES) {
      mixed = (mixed ^ word(bytes, i, end)) * 0x9e3779b97f4a7c15L;
      mixed ^= mixed >>> 32;
    }
    return (int) mixed + (endsInInt ? (int) word(bytes, last, bytes.length) : 0);
  }

  /** Eight bytes, little-endian, with zeros from {@code end} on. */
  private static long word(byte[] bytes, int from, int end) {
    int count = end - from;
    if (count >= Long.BYTES) {
      return (long) LONGS.get(bytes, from);
    }
    if (count > 0 && end >= Long.BYTES) {
      return (long) LONGS.get(bytes, end - Long.BYTES) >>> (8 * (Long.BYTES - count));
    }
    long word = 0;
    for (int i = end - 1; i >= from; i--) {
      word = word << 8 | (bytes[i] & 0xff);
    }
    return word;
  }

  /** Whether both are of one function and context, and two words tell each from any other such. */
  public boolean isPackedLike(CallKey that) {
    return longer == null
        && inputs.isEmpty()
        && identity.equals(that.identity)
        && (resolved == that.resolved || resolved.context.equals(that.resolved.context));
  }

  public long firstWord() {
    return first;
  }

  public long secondWord() {
    return second;
  }

  int length() {
    return longer == null ? (int) (second >>> 56) : longer.length;
  }

  byte[] bytes() {
    if (longer != null) {
      return longer;
    }
    byte[] bytes = new byte[length()];
    for (int i = 0; i < bytes.length; i++) {
      bytes[i] = (byte) ((i < Long.BYTES ? first : second) >>> (8 * (i % Long.BYTES)));
    }
    return bytes;
  }

  /** The SHA-1 of the call, then version, code, settings and the contents of the files. */
  public Key key() {
    Key known = key;
    if (known == null) {
      known = keyIn(resolved.context);
      key = known;
    }
    return known;
  }

  /** The call alone: equal for the same call under other code, version or file contents. */
  public Key call() {
    return Key.of(callPart().digest());
  }

  /** The key that this call has under another context. */
  public Key keyIn(KeyContext other) {
    KeyEncoder out = callPart().text(other.version()).key(other.code()).key(other.settings());
    for (int i = 0; i < inputs.size(); i++) {
      out.key(inputs.get(i).digest());
    }
    return Key.of(out.digest());
  }

  private KeyEncoder callPart() {
    return KeyEncoder.keeping(identity.length() + length() + 64).text(identity).bytes(bytes());
  }

  /**
   * For the call to hold. From then on this key, which may be kept, holds none of the call's
   * objects.
   */
  public @Nullable DeferredCode takeDeferred() {
    DeferredCode taken = deferred();
    if (taken == null && resolved.tolerant.isEmpty()) {
      return null;
    }
    taken = taken == null ? new DeferredCode(null) : taken;
    taken.include(resolved.tolerant);
    deferred = taken.isEmpty() ? null : new WeakReference<>(taken);
    return taken;
  }

  @Nullable DeferredCode deferred() {
    Object known = deferred;
    return (DeferredCode) (known instanceof WeakReference<?> taken ? taken.get() : known);
  }

  /**
   * Makes the key that the first release gave this call, if that is another. It can be taken once,
   * since it holds the call's arguments.
   */
  public @Nullable Supplier<@Nullable Key> takeFormer() {
    Supplier<@Nullable Key> taken = former;
    former = null;
    return taken;
  }

  public KeyContext context() {
    return resolved.context;
  }

  /** Whether its state and arguments are all scalars, which take no time to key. */
  public boolean isOfScalars() {
    return immutable;
  }

  /** The files that were keyed by content, sorted by name. */
  public List<FileState> inputs() {
    return inputs;
  }

  /** The declared outputs, then those of {@code @Output} parameters. */
  public List<Path> outputs() {
    return outputs;
  }

  /** All the code that the call can reach, whether its edits count or not. */
  public ReachableCode code() {
    return resolved.all;
  }

  /** The code that counts; null with {@code trackCode(false)}. */
  public @Nullable ReachableCode reach() {
    return resolved.tracked;
  }

  /**
   * If not null, the key cannot be trusted beyond this JVM, and this says why and what to do. It
   * already allows for {@code trackCode(false)}.
   */
  public @Nullable String untracked() {
    return resolved.untracked;
  }

  /** Approximate heap bytes. The first key to be asked bears the basis that it shares. */
  public int weight() {
    return 96 + length() + resolved.takeWeight() + 200 * (inputs.size() + outputs.size());
  }

  @Override
  public boolean equals(Object other) {
    return other instanceof CallKey that
        && hash == that.hash
        && first == that.first
        && second == that.second
        && Arrays.equals(longer, that.longer)
        && identity.equals(that.identity)
        && (resolved == that.resolved || resolved.context.equals(that.resolved.context))
        && hasSameContents(that);
  }

  @SuppressWarnings("ReferenceEquality") // A shortcut for the one empty list.
  private boolean hasSameContents(CallKey that) {
    if (inputs == that.inputs) {
      return true;
    }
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
