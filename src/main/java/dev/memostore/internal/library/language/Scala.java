package dev.memostore.internal.library.language;

import dev.memostore.internal.library.Language;
import dev.memostore.internal.reflect.Hierarchy;
import java.lang.reflect.Field;
import java.math.BigInteger;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Attribute;
import org.springframework.context.annotation.Lazy;

/** Scala's standard library, and what its compilers write. */
public final class Scala implements Language {
  private static final Set<String> MUTABLE = Set.of("scala.collection.mutable.Iterable");

  /** What a {@code BigDecimal} has for a hash code until it is asked for one. */
  private static final int NO_HASH_CODE = 1565550863;

  @Override
  public boolean owns(Class<?> type) {
    return type.getName().startsWith("scala.");
  }

  /** Both compilers mark every class file with an attribute. */
  @Override
  public boolean wrote(Class<?> type) {
    List<Attribute> attributes = Members.classFileOf(type).attrs;
    return attributes != null && attributes.stream().anyMatch(one -> one.type.startsWith("Scala"));
  }

  @Override
  public @Nullable String advice(Advice topic, Class<?> type) {
    return switch (topic) {
      case OPEN_CLASS ->
          type.getName().endsWith("$")
              ? "Make the object a class, run with -javaagent:memostore-agent.jar"
              : "Remove final or sealed from the class";
      case OPEN_METHOD -> null;
      case KNOWN_LAMBDA ->
          "Give it one of Scala's function types, such as Int => Int, or a trait that extends Serializable.";
      case NOT_KEY_FIELD -> "the field @(NotKey @scala.annotation.meta.field)";
    };
  }

  @Override
  public @Nullable Futures futuresOf(Class<?> type) {
    return type.getName().equals("scala.concurrent.Future") ? new ScalaFutures(type) : null;
  }

  @Override
  public @Nullable Lazy lazyIn(Field field) {
    return ScalaLazy.in(field);
  }

  @Override
  public @Nullable Lazy lazyClearing(Field field) {
    return ScalaLazy.clearing(field);
  }

  @Override
  public @Nullable List<Lazy> laziesFlaggedBy(Field field) {
    return ScalaLazy.flaggedBy(field);
  }

  @Override
  public @Nullable View whenNew(Field field) {
    return switch (field.getDeclaringClass().getName() + "." + field.getName()) {
      case "scala.collection.mutable.ListBuffer.aliased",
          "scala.collection.mutable.ListBuffer.exported" ->
          buffer -> false;
      case "scala.math.BigDecimal.computedHashCode" -> number -> NO_HASH_CODE;
      case "scala.math.BigInt._bigInteger" -> number -> digitsIfLarge(field, number);
      case "scala.Enumeration.nmap" ->
          values -> field.get(values).getClass().getConstructor().newInstance();
      default -> null;
    };
  }

  /** One that fits in a long is kept in one, and gets its digits when they are first needed. */
  @SuppressWarnings("NullAway") // It stands for the content of a field.
  private static Object digitsIfLarge(Field digits, Object number) throws IllegalAccessException {
    return digits.get(number) instanceof BigInteger large
            && (large.bitLength() > 63 || large.longValue() == Long.MIN_VALUE)
        ? large
        : null;
  }

  /** In Scala 2.12, iterating over a hash map makes a pair of each key and value, and keeps it. */
  @Override
  public boolean countsAsNull(Field field) {
    return field.getName().equals("kvOrNull")
        && field
            .getDeclaringClass()
            .getName()
            .equals("scala.collection.immutable.HashMap$HashMap1");
  }

  @Override
  public @Nullable View keyOf(Class<?> type) {
    return ScalaCollections.isHashTable(type) ? ScalaCollections.contentIfLayoutVaries(type) : null;
  }

  @Override
  public @Nullable View collectionOf(Class<?> type) {
    return ScalaCollections.isImmutable(type) ? ScalaCollections.copierOf(type) : null;
  }

  @Override
  public boolean isMutableContainer(Class<?> type) {
    return type.getName().startsWith("scala.") && Hierarchy.nearestOf(MUTABLE, type) != null;
  }

  @Override
  public boolean changesReceiver(String owner, String method) {
    return (owner.startsWith("scala/collection/mutable/")
            || owner.startsWith("scala/collection/concurrent/"))
        && method.matches(
            "(\\$plus|\\$minus)+\\$eq|getOrElseUpdate|update(With)?|put(IfAbsent)?|(add|append|prepend|subtract|enqueue)(One|All)?|remove|clear|push|pop|dequeue");
  }

  @Override
  public @Nullable Equivalent equivalentOf(String owner, String method, String descriptor) {
    return owner.startsWith("scala/") ? ScalaCalls.TABLE.find(owner, method, descriptor) : null;
  }

  /** The body of an object that extends {@code App}. */
  @Override
  public boolean isScript(String internalName) {
    return internalName.endsWith("$delayedInit$body");
  }

  @Override
  public boolean isStartTime(Field field) {
    return field.getName().equals("executionStart")
        && Hierarchy.isA(field.getDeclaringClass(), "scala.App");
  }

  @Override
  public @Nullable String fieldReadBy(String method, String descriptor) {
    return method.equals("args") && descriptor.equals("()[Ljava/lang/String;")
        ? "scala$App$$_args"
        : null;
  }

  /** Following one would lead through most of the library. */
  @Override
  public boolean ownsLambdasOf(String internalName) {
    return internalName.startsWith("scala/");
  }

  /**
   * The optimizer has inlined recursive methods into these. Most of the collections lead to them.
   */
  @Override
  public boolean hasCyclicLambdas(String internalName) {
    return internalName.startsWith("scala/collection/immutable/LazyList")
        || internalName.startsWith("scala/collection/immutable/Stream");
  }

  /** Scala 3 makes every object serializable, and sets lazy values by reflection. */
  @Override
  public boolean hasBoilerplate(Class<?> type) {
    return Members.load("scala.runtime.LazyVals$", type) != null && wrote(type);
  }

  @Override
  public boolean isBoilerplate(String owner, String member) {
    return member.startsWith("OFFSET$")
        || member.endsWith("$lzyHandle")
        || (member.equals("writeReplace") && owner.endsWith("$"));
  }

  @Override
  public boolean setsLazyValue(String caller, String owner) {
    return owner.equals("scala/runtime/LazyVals$")
        || (owner.equals("java/lang/invoke/VarHandle") && caller.contains("$lzyINIT"));
  }
}
