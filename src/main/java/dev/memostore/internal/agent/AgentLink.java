package dev.memostore.internal.agent;

import java.lang.invoke.MethodHandleInfo;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import java.util.jar.JarFile;
import org.jspecify.annotations.Nullable;

/** The library's side of the agent. Without an agent, every answer is that nothing is known. */
public final class AgentLink {
  private static final @Nullable BiFunction<Integer, @Nullable Object[], @Nullable Object> AGENT =
      find();

  private AgentLink() {}

  @SuppressWarnings("unchecked") // The bridge declares that type.
  private static @Nullable BiFunction<Integer, @Nullable Object[], @Nullable Object> find() {
    try {
      var agent =
          (BiFunction<Integer, @Nullable Object[], @Nullable Object>)
              Class.forName(Hook.BRIDGE, false, null).getField("dispatcher").get(null);
      return agent != null
              && Boolean.TRUE.equals(agent.apply(Hook.CONNECT_NUMBER, new Object[] {Hook.VERSION}))
          ? agent
          : null;
    } catch (ReflectiveOperationException noAgent) {
      return null;
    }
  }

  public static boolean isPresent() {
    return AGENT != null;
  }

  /** Once false, it stays false. */
  public static boolean isObserving() {
    return AGENT != null && Boolean.TRUE.equals(ask(Hook.IS_OBSERVING));
  }

  /**
   * Has the agent carry what is in the slot to tasks and threads, and tell the listener of each
   * event on a thread whose slot is filled. The agent holds both weakly.
   *
   * @param listener takes the slot's content, and the event's number and subject
   */
  public static void connect(ThreadLocal<?> slot, BiConsumer<Object, Object[]> listener) {
    ask(Hook.CONNECT, Hook.VERSION, slot, listener);
  }

  /** What was in the slot of the thread that started this one. */
  public static @Nullable Object inherited(ThreadLocal<?> slot) {
    return ask(Hook.INHERITED, slot);
  }

  /** Sets how many {@link Unobserved} methods the thread counts as being in; returns the former. */
  public static int swapMuting(int depth) {
    return ask(Hook.SWAP_MUTING, depth) instanceof Integer former ? former : 0;
  }

  /** See {@link Hook#INITIALIZING_PLACES}. It is the same list until there are more. */
  public static List<?> initializingPlaces() {
    return ask(Hook.INITIALIZING_PLACES) instanceof List<?> places ? places : List.of();
  }

  /** See {@link Hook#READS_OF_PLACE}. */
  public static List<?> readsOf(String place) {
    return ask(Hook.READS_OF_PLACE, place) instanceof List<?> reads ? reads : List.of();
  }

  /** See {@link Hook#NOTE}. */
  public static void note(Event event, Object subject) {
    ask(Hook.NOTE, event.number(), subject);
  }

  /** The class file that a class from a directory was defined from, before any agent changed it. */
  public static byte @Nullable [] loadedBytes(Class<?> type) {
    return (byte[]) ask(Hook.LOADED_BYTES, type);
  }

  /** The jar as the loader of this class has it open, whatever is at its path now. */
  public static @Nullable JarFile loadedJar(Class<?> type) {
    return (JarFile) ask(Hook.LOADED_JAR, type);
  }

  /** How a lambda's class was made, in the terms of {@code LambdaMetafactory}. */
  public record LambdaOrigin(
      Class<?> host,
      Class<?> implemented,
      String method,
      MethodType erasedType,
      MethodHandleInfo body,
      MethodType instantiatedType,
      boolean hasMarkersOrBridges) {}

  public static @Nullable LambdaOrigin originOf(Class<?> lambdaClass) {
    return ask(Hook.LAMBDA_ORIGIN, lambdaClass) instanceof Object[] made
        ? new LambdaOrigin(
            (Class<?>) made[1],
            (Class<?>) made[2],
            (String) made[3],
            (MethodType) made[4],
            (MethodHandleInfo) made[5],
            (MethodType) made[6],
            ((Object[]) made[7]).length + ((Object[]) made[8]).length > 0)
        : null;
  }

  /** With full access, also to a class of the JDK or of a closed module if there is an agent. */
  public static MethodHandles.Lookup lookupIn(Class<?> type) throws IllegalAccessException {
    return ask(Hook.LOOKUP_IN, type) instanceof MethodHandles.Lookup lookup
        ? lookup
        : MethodHandles.privateLookupIn(type, MethodHandles.lookup());
  }

  private static @Nullable Object ask(Hook hook, @Nullable Object... operands) {
    return AGENT == null ? null : AGENT.apply(hook.number(), operands);
  }
}
