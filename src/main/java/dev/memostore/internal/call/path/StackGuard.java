package dev.memostore.internal.call.path;

/**
 * Makes a recursion that is about to overflow do so here, and not halfway through taking a lock or
 * writing an entry, which could leave the key claimed for as long as the JVM lives.
 */
final class StackGuard {
  /** Shallower calls are spared the microsecond. */
  static final int FROM_DEPTH = 16;

  /** Each holds eight longs, so this asks for at least 16 KiB. */
  private static final int FRAMES = 256;

  @SuppressWarnings("UnusedVariable") // Keeps the compiler from dropping the work.
  private static volatile long sink;

  private StackGuard() {}

  static void check() {
    sink = descend(FRAMES, 1, 2, 3, 4, 5, 6, 7, 8);
  }

  private static long descend(
      int left, long a, long b, long c, long d, long e, long f, long g, long h) {
    return left == 0
        ? a
        : (((((((descend(left - 1, b, c, d, e, f, g, h, a) ^ a) + b) ^ c) + d) ^ e) + f) ^ g) + h;
  }
}
