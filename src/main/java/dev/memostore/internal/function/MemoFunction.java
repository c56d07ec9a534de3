package dev.memostore.internal.function;

import dev.memostore.Sharing;
import dev.memostore.internal.entry.KeyContext;
import dev.memostore.internal.key.Signature;
import dev.memostore.internal.library.Language;
import dev.memostore.internal.library.Libraries;
import dev.memostore.internal.reflect.Jdk;
import dev.memostore.internal.text.Durations;
import java.lang.invoke.MethodType;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;

/** A function as one open store knows it, apart from any object or captured values. */
public final class MemoFunction {
  /** A computation is quick if it takes under this part of the threshold. */
  private static final int FAR_BELOW = 100;

  /**
   * A quick computation earns one credit, and any other costs its time in hundredths of the
   * threshold. So a pause of the JVM changes nothing, and one result worth storing does.
   */
  private static final int QUICK_FROM = 100;

  private static final int MOST_CREDIT = QUICK_FROM + FAR_BELOW - 1;

  public final Signature signature;
  public final FunctionOptions options;
  public final FunctionActivity activity;
  public final ClassLoader loader;
  final long thresholdNanos;
  public final boolean isAsync;

  private final Class<?> returnType;

  /** Not null if it returns a future of another language. */
  private final Language.@Nullable Futures futures;

  /** Whether its options ask nothing of a kept result. */
  final boolean isPlain;

  public final String limitedCacheName;

  /** What a kept result must be an instance of, which an edit under trackCode(false) can change. */
  public final Class<?> resultType;

  // Both are benign races: a lost update costs a claim or a digest.
  private int credit;
  private volatile long revision;

  /**
   * The context that the history recorder last heard of, which spares most calls a lookup there.
   */
  public volatile @Nullable KeyContext noted;

  public MemoFunction(
      Signature signature,
      FunctionOptions options,
      FunctionActivity activity,
      Duration threshold,
      @Nullable ClassLoader own,
      Class<?> returnType) {
    this.signature = signature;
    if (options.ttlMillis() != FunctionOptions.NO_LIMIT) {
      signature.expires();
    }
    this.options = options;
    this.activity = activity;
    this.limitedCacheName = options.maxEntries() + " " + activity.name;
    this.loader = own == null ? ClassLoader.getSystemClassLoader() : own;
    this.thresholdNanos = Durations.nanos(threshold);
    this.returnType = returnType;
    this.futures =
        Jdk.owns(returnType)
            ? null
            : Libraries.ofLanguage(language -> language.futuresOf(returnType));
    this.isAsync =
        futures != null
            || returnType == CompletableFuture.class
            || returnType == CompletionStage.class;
    this.isPlain =
        !isAsync
            && options.ttlMillis() == FunctionOptions.NO_LIMIT
            && options.maxUses() == FunctionOptions.NO_LIMIT;
    this.resultType =
        isAsync ? Object.class : MethodType.methodType(returnType).wrap().returnType();
  }

  public Signature signature() {
    return signature;
  }

  public String name() {
    return activity.name;
  }

  /** The future as the type that the function returns. */
  public Object asReturned(CompletableFuture<?> future) {
    return futures == null ? future : futures.fromJdk(future);
  }

  /** The future that the function has returned, as the JDK's. */
  public CompletionStage<?> asStage(Object returned) {
    return futures == null ? (CompletionStage<?>) returned : futures.toJdk(returned);
  }

  /**
   * Whether a kept value can be its result. The first release kept what stands for a late one, too.
   */
  public boolean canGive(Object kept) {
    return resultType.isInstance(kept)
        && !(futures != null && returnType.isInstance(kept))
        && !Libraries.isSignal(kept);
  }

  public boolean isSlowEnough(long computeNanos) {
    return thresholdNanos == 0 || computeNanos > thresholdNanos;
  }

  public long leastNanosWorthStoring() {
    return thresholdNanos + 1;
  }

  public void observe(long nanos) {
    long unit = thresholdNanos / FAR_BELOW;
    if (nanos >= unit) {
      credit = unit == 0 ? 0 : (int) Math.max(0, credit - nanos / unit);
    } else if (credit < MOST_CREDIT) {
      credit++;
    }
  }

  /** Whether computing is likely to cost less than a claim or a trip to the server. */
  public boolean seemsQuick() {
    return credit >= QUICK_FROM && !readsUnderClaim();
  }

  /**
   * So that there is one instance of a shared result, and one caller at a time puts outputs back.
   */
  public boolean readsUnderClaim() {
    return shares() || options.restoresOutputs();
  }

  public boolean isLoop() {
    return options.shape() == FunctionOptions.Shape.LOOP;
  }

  public boolean shares() {
    return options.sharing() != Sharing.COPY;
  }

  public boolean countsUses() {
    return options.maxUses() != FunctionOptions.NO_LIMIT;
  }

  /** Stands for the identity, the version and the function's own code. */
  public long revision() {
    if (revision == 0) {
      revision = Revisions.of(signature);
    }
    return revision;
  }
}
