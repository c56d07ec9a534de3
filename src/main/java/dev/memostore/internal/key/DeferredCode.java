package dev.memostore.internal.key;

import dev.memostore.internal.code.Closure;
import dev.memostore.internal.code.Code;
import dev.memostore.internal.key.encoding.DeferredSink;
import dev.memostore.internal.key.statics.LazyValues;
import dev.memostore.internal.key.statics.SettingReading;
import dev.memostore.internal.library.Language;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The closures and lazy values that one call's key has met. It holds the call's objects, so it
 * lives no longer than the call.
 */
public final class DeferredCode implements DeferredSink {
  /** Past this many, they are data, and following each would cost more than it tells. */
  private static final int MOST_CLOSURES = 1_000;

  private final List<Closure> closures = new ArrayList<>(0);
  private final @Nullable LazyValues lazies;
  private List<SettingReading> settings = List.of();
  private boolean isRunning;

  /** Keeps what it refers to from being collected. */
  private final List<@Nullable Object> held = new ArrayList<>(0);

  /** A key without a walk has no lazy values but those of its settings. */
  DeferredCode(@Nullable LazyValues lazies) {
    this.lazies = lazies;
  }

  @Override
  public void meet(Code code, List<@Nullable Object> captured) {
    if (closures.size() <= MOST_CLOSURES) {
      closures.add(new Closure(code, captured));
    }
  }

  @Override
  public @Nullable Object recipeOf(@Nullable Object holder, Language.Lazy lazy) {
    return Objects.requireNonNull(lazies).recipeOf(holder, lazy);
  }

  boolean isEmpty() {
    return (lazies == null || lazies.isEmpty()) && closures.isEmpty();
  }

  void include(List<SettingReading> readings) {
    settings = readings;
  }

  /** All of them, or none. */
  public List<Closure> closures() {
    return closures.size() > MOST_CLOSURES ? List.of() : closures;
  }

  /** Notes a computation that may fill the lazy values, and change the settings that it shares. */
  public void begin(Object computation) {
    for (LazyValues values : allLazies()) {
      values.begin(computation, held);
    }
    if (!isRunning) {
      isRunning = true;
      settings.forEach(SettingReading::beginComputation);
    }
  }

  /** Returns the computations, among them perhaps this one, that have filled them. */
  public Set<Object> end(Object computation, @Nullable LazyFiller completed) {
    if (isRunning) {
      isRunning = false;
      settings.forEach(SettingReading::endComputation);
    }
    Set<Object> fillers = new HashSet<>();
    for (LazyValues values : allLazies()) {
      values.end(computation, completed, fillers);
    }
    return fillers;
  }

  /** For a call that has changed its own key, and so perhaps the inputs of its lazy values. */
  public void distrustRecipes() {
    allLazies().forEach(LazyValues::distrustRecipes);
  }

  private List<LazyValues> allLazies() {
    List<LazyValues> all = new ArrayList<>();
    if (lazies != null) {
      all.add(lazies);
    }
    for (SettingReading reading : settings) {
      all.add(reading.lazies);
    }
    return all;
  }
}
