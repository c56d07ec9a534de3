package dev.memostore.internal.library;

import java.lang.reflect.Field;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What one library does not say about its classes. Each question has the answer for a library that
 * needs no help, so an implementation overrides a few. All are asked once for a class or field.
 * Answers decide key bytes: see the compatibility rules in docs/architecture.md before changing
 * one.
 */
public interface Library {
  /** What an immutable class holds, where its fields do not show that it is immutable. */
  enum Content {
    NOTHING,
    ENTRY,
    COLLECTION,
    MAP,
    /** Must not be taken for immutable, whatever its fields show. */
    UNBOUNDED
  }

  /** Takes an object apart into values that can be keyed and stored. */
  interface View {
    Object contentOf(Object value) throws ReflectiveOperationException;
  }

  /** A view that gives only what the object's fields hold, which the first release counted. */
  interface Excerpt extends View {}

  /** A view from which the object can be built again. What it gives is a stored format. */
  interface Conversion extends View {
    Object rebuild(Object content) throws ReflectiveOperationException;
  }

  /**
   * What counts in place of an object whose own class and fields mean nothing, such as a proxy.
   *
   * @param code the classes that take part in its calls without being in the content
   */
  record StandIn(@Nullable Object content, List<Class<?>> code) {}

  /**
   * In the content of a {@link StandIn}: a client of a database or another server.
   *
   * @param kind the name of the familiar type that it has
   * @param dataSource the {@code DataSource} that it uses, if any
   * @param address otherwise where it leads; empty if each request says so, and null if it does not
   *     tell
   * @param inTransaction whether it may see changes that are not committed
   */
  record Client(
      String kind, @Nullable Object dataSource, @Nullable String address, boolean inTransaction) {}

  /** Finds what stands in for an object. */
  interface Substitution {
    StandIn of(Object value) throws ReflectiveOperationException;
  }

  /** Names of the types, with their subtypes, that serve a job and never change its result. */
  default Set<String> plumbing() {
    return Set.of();
  }

  /**
   * Types that hold no settings: caches, meters and timers. In a static field, they are not read.
   */
  default Set<String> bookkeeping() {
    return Set.of();
  }

  /** Types that stand for something outside their fields, and so cannot be keyed. */
  default Set<String> refused() {
    return Set.of();
  }

  /** What to do in place of keying one of the {@link #refused} types. Null for the usual advice. */
  default @Nullable String fixFor(String refused) {
    return null;
  }

  /** Clients that are told the server's address with each request. */
  default Set<String> webClients() {
    return Set.of();
  }

  /**
   * What stands for objects of the class in a key; null if their fields do. They also do for an
   * object that the view gives back.
   */
  default @Nullable View keyOf(Class<?> type) {
    return null;
  }

  /** Null if objects of the class stand for themselves. */
  default @Nullable Substitution substitutionOf(Class<?> type) {
    return null;
  }

  /** The object that this proxy passes its calls on to. Null for any other object. */
  default @Nullable Object targetOf(Object value) {
    return null;
  }

  /** Whether the class is generated, and behaves as the superclass that the user wrote. */
  default boolean isItsSuperclass(Class<?> type) {
    return false;
  }

  /** How objects of the class are stored; null if the usual rules serve. */
  default @Nullable Conversion conversionOf(Class<?> type) {
    return null;
  }

  /** Whether the field is null or not by accident, as a view that is made on first use is. */
  default boolean countsAsNull(Field field) {
    return false;
  }

  /** Whether the field holds something that is only told of events. It counts as null too. */
  default boolean isOutlet(Field field) {
    return false;
  }

  /** Whether the field is no part of its object's key. */
  default boolean isDerived(Field field) {
    return false;
  }

  /** Whether {@code writeReplace} says all there is, so that the class's fields do not count. */
  default boolean isItsReplacement(Class<?> type) {
    return false;
  }

  /** Whether this is a hash table whose hook writes its entries in an order that means nothing. */
  default boolean isUnordered(Class<?> type) {
    return false;
  }

  /** The entries of an unordered table that is no plain set or map. Null for any other object. */
  default @Nullable List<Map.Entry<?, ?>> entriesOf(Object table)
      throws ReflectiveOperationException {
    return null;
  }

  /** Null if the class's fields tell whether it is immutable. */
  default @Nullable Content immutableContent(Class<?> type) {
    return null;
  }

  /** Whether the field is assigned late in an object that is immutable all the same. */
  default boolean isCachedView(Field field) {
    return false;
  }

  /** Whether the class's methods change and hand out only what the JDK's collections do. */
  default boolean isOfCollections(String internalName) {
    return false;
  }

  /**
   * Whether the first release left out its {@link #plumbing} and {@linkplain #isDerived derived
   * fields} too.
   */
  default boolean isAsInFirstRelease() {
    return false;
  }
}
