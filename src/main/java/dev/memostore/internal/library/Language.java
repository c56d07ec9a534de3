package dev.memostore.internal.library;

import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;

/**
 * The standard library of another language, and the habits of its compiler. As with any {@link
 * Library}, its classes are named by strings and need not be present.
 */
public interface Language extends Library {
  /** The advice that differs from Java's. */
  enum Advice {
    /** How to let a class be subclassed. */
    OPEN_CLASS,
    /** How to let a method be overridden. */
    OPEN_METHOD,
    /** How to make a lambda whose code can be known. */
    KNOWN_LAMBDA,
    /** How {@code @NotKey} is written so that it lands on a field. */
    NOT_KEY_FIELD
  }

  /** Converts a kind of future to the JDK's and back. */
  interface Futures {
    CompletionStage<?> toJdk(Object future);

    Object fromJdk(CompletableFuture<?> future);
  }

  /** A method whose last parameter is a continuation, which receives the result if that is late. */
  interface Suspending {
    /** What the source says that it returns; {@code void} if nothing. */
    Class<?> resultType();

    /** Whether the method is calling itself to go on after a wait, which is no new call. */
    boolean isResuming(Object continuation);

    /** The caller that waits on this continuation. Null stands for one that is no coroutine. */
    Caller callerOf(@Nullable Object continuation);
  }

  /** The coroutine that has called a {@link Suspending} method. */
  interface Caller {
    /** Calls the method with a continuation in place of its caller's. */
    interface Invoker {
      @Nullable Object invoke(Object continuation) throws Throwable;
    }

    /**
     * Runs the method in the caller's context, with the variable holding the value on every thread
     * that it comes to.
     */
    CompletableFuture<@Nullable Object> run(
        Invoker method, ThreadLocal<?> variable, @Nullable Object value);

    /** Has the caller's dispatcher run the task. */
    void dispatch(Runnable task);

    boolean isCancelled();

    /**
     * What the method must return so that its caller gets the future's outcome.
     *
     * @param mayLeave whether a caller that is cancelled stops waiting, and cancels the future
     */
    @Nullable Object await(CompletableFuture<@Nullable Object> future, boolean mayLeave);
  }

  /** A value that is computed on first use. Its holder is null if it is in a static field. */
  interface Lazy {
    /** Where the value is put. */
    Field field();

    /**
     * Null once it is filled. Until then the function that will fill it. If a method of the holder
     * will, it is a map from the fields that the method clears to their values.
     */
    @Nullable Object recipeOf(@Nullable Object holder);

    /** Its holder, where a field that it clears is static. */
    default @Nullable Object holderOfStatics() {
      return null;
    }
  }

  /** A lazy value in an object of its own, which also holds the function that fills it. */
  interface LazyCell extends Lazy {
    /** Returns the value, and computes it if need be. */
    @Nullable Object force(Object cell);
  }

  /**
   * The call of the JDK that does with files, settings or members what a call of the library does.
   *
   * @param skipped how many of the library's operands come first that the JDK's call lacks
   */
  record Equivalent(String owner, String name, String descriptor, boolean isStatic, int skipped) {}

  /** Whether the class is of its standard library. */
  boolean owns(Class<?> type);

  /** Whether this language's compiler wrote the class. */
  boolean wrote(Class<?> type);

  /** Null if Java's serves. */
  @Nullable String advice(Advice topic, Class<?> type);

  /** Null if the type is none of its futures. */
  @Nullable Futures futuresOf(Class<?> type);

  /** Null if the method is an ordinary one. */
  default @Nullable Suspending suspendingOf(Method method) {
    return null;
  }

  /** Whether the value is a signal between methods, which no function has as its result. */
  default boolean isSignal(Object value) {
    return false;
  }

  /** Null unless the compiler keeps a lazy value in this very field. */
  default @Nullable Lazy lazyIn(Field field) {
    return null;
  }

  /** The lazy value that alone reads this field, and clears it when it is filled. */
  default @Nullable Lazy lazyClearing(Field field) {
    return null;
  }

  /** Null if objects of the class are no such cells. */
  default @Nullable LazyCell cellOf(Class<?> type) {
    return null;
  }

  /** Whether a field of this declared type may hold a {@link LazyCell}. */
  default boolean isTypeOfCells(Class<?> type) {
    return false;
  }

  /** If the field's bits tell which lazy values are filled: those, from the lowest bit on. */
  default @Nullable List<Lazy> laziesFlaggedBy(Field field) {
    return null;
  }

  /** For a field that using its object changes: gives what it held when the object was new. */
  default @Nullable View whenNew(Field field) {
    return null;
  }

  /** Gives one of its immutable collections as a JDK collection or map; null for other classes. */
  @Nullable View collectionOf(Class<?> type);

  /** Whether objects of the class are containers that {@link #changesReceiver} knows. */
  default boolean isMutableContainer(Class<?> type) {
    return false;
  }

  /** The owner is an internal name. */
  default boolean changesReceiver(String owner, String method) {
    return false;
  }

  /** Null if the call has none. The owner is an internal name. */
  @Nullable Equivalent equivalentOf(String owner, String method, String descriptor);

  /** Whether the class with this internal name holds a program's top-level statements. */
  default boolean isScript(String internalName) {
    return false;
  }

  /** Whether its library keeps the time of the program's start in this field. */
  default boolean isStartTime(Field field) {
    return false;
  }

  /** The field that its library sets as a program starts, if this method gives its value. */
  default @Nullable String fieldReadBy(String method, String descriptor) {
    return null;
  }

  /** Whether a lambda that this class makes is the library's own, and so is known by its name. */
  default boolean ownsLambdasOf(String internalName) {
    return false;
  }

  /**
   * Whether the class with this internal name carries values from a caller, beside its arguments.
   */
  default boolean isContext(String internalName) {
    return false;
  }

  /** Whether its library is known to have lambda bodies in this class that make each other. */
  default boolean hasCyclicLambdas(String internalName) {
    return false;
  }

  /** Whether the class is from a compiler that writes boilerplate for ordinary source code. */
  default boolean hasBoilerplate(Class<?> type) {
    return false;
  }

  /**
   * Whether the compiler has added this member for its own ends. It hands its class to reflection,
   * so following it would lead to all the other members. The owner is an internal name.
   */
  default boolean isBoilerplate(String owner, String member) {
    return false;
  }

  /**
   * Whether a call in such a method puts a lazy value into its first argument, and keeps neither.
   */
  default boolean setsLazyValue(String caller, String owner) {
    return false;
  }
}
