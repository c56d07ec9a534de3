package dev.memostore.internal.function;

import dev.memostore.internal.code.Code;
import dev.memostore.internal.entry.Key;
import dev.memostore.internal.key.Signature;
import java.util.List;

/** The numbers that stand for a function's identity, version and own code. */
public final class Revisions {
  /**
   * Ends the number of a function whose fingerprint skips boilerplate, unlike the first release's.
   */
  private static final long MARK = 0x5ca1a3;

  private static final long MARK_BITS = 0xffffff;

  private Revisions() {}

  static long of(Signature signature) {
    Code code = signature.code();
    String digest = signature.trackCode() ? Key.of(code.reach().digest()).toString() : "";
    long id = Key.named(signature.identity() + "\n" + signature.version() + "\n" + digest).high();
    return code.skipsBoilerplate() ? (id & ~MARK_BITS) | MARK : id;
  }

  /**
   * The function with the first release's fingerprint, if a store has had results of this very code
   * under it; otherwise as it is. That fingerprint is not simply tried on each miss, since its keys
   * initialize objects that the function does not use, which may be too early for them.
   *
   * @param used the revisions that the store has had of this identity
   */
  public static Signature asStored(Signature signature, List<Long> used) {
    if (used.stream().allMatch(id -> (id & MARK_BITS) == MARK)) {
      return signature;
    }
    Signature former =
        new Signature(
            signature.name(),
            signature.identity(),
            signature.version(),
            signature.trackCode(),
            signature.ignoreState(),
            signature.code().withBoilerplate(),
            signature.parameters());
    return used.contains(of(former)) ? former : signature;
  }
}
