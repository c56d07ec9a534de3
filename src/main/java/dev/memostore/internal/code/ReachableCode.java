package dev.memostore.internal.code;

import dev.memostore.internal.code.classfile.ClassFile;
import dev.memostore.internal.code.classfile.LoadedClasses;
import dev.memostore.internal.code.effect.CallSurvey;
import dev.memostore.internal.code.effect.EffectRoots;
import dev.memostore.internal.code.effect.FunctionEffects;
import dev.memostore.internal.code.reach.UntrackedCode;
import java.lang.ref.WeakReference;
import java.lang.reflect.Field;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.WeakHashMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The code that a function can reach, given the classes and functions in its key. Equal inputs give
 * the same instance. Nothing is read until a question needs it.
 */
public final class ReachableCode {
  /** Steps that add a class of a shorter-lived loader. They are kept with that class. */
  private static final ClassValue<Map<List<Object>, ReachableCode>> FOREIGN_STEPS =
      new ClassValue<>() {
        @Override
        protected Map<List<Object>, ReachableCode> computeValue(Class<?> type) {
          return new ConcurrentHashMap<>();
        }
      };

  private static final AtomicLong NANOS_SPENT_READING = new AtomicLong();

  private final EntryPoint entry;

  /** Classes, {@link ReflectedClass} classes and entry points. */
  private final Set<Object> added;

  /** Every instance with this entry point, so that two orders of the same steps meet. */
  private final Map<Set<Object>, WeakReference<ReachableCode>> family;

  private final Map<Object, ReachableCode> steps = new ConcurrentHashMap<>();
  private volatile @Nullable Fingerprint fingerprint;

  /** By whether they cover the memoized calls that the code makes. */
  private final Map<Boolean, FunctionEffects> effects = new ConcurrentHashMap<>(0);

  private final Map<List<EntryPoint>, RecipeReads> recipes = new ConcurrentHashMap<>(0);

  ReachableCode(EntryPoint entry) {
    this(entry, Set.of(), new WeakHashMap<>());
  }

  private ReachableCode(
      EntryPoint entry, Set<Object> added, Map<Set<Object>, WeakReference<ReachableCode>> family) {
    this.entry = entry;
    this.added = added;
    this.family = family;
  }

  /** How long this JVM has taken to read code so far. */
  public static long nanosSpentReading() {
    return NANOS_SPENT_READING.get();
  }

  /** False for the JDK, this library and primitives. An array goes by its element. */
  public static boolean counts(Class<?> type) {
    return LoadedClasses.counts(type);
  }

  /** Also: an instance of {@code type} is in the key, so calls can be dispatched to it. */
  public ReachableCode with(Class<?> type) {
    if (!counts(type)) {
      return this;
    }
    ReachableCode known = steps.get(type);
    return known != null ? known : step(type, type);
  }

  /** Also: a {@code Class} object is in the key, through which any member can be used. */
  public ReachableCode with(ReflectedClass reflected) {
    ReachableCode known = steps.get(reflected);
    return known != null ? known : step(reflected, reflected.type);
  }

  /** Also: this serializable lambda or decorated function, a {@code Code}, is in the key. */
  public ReachableCode with(EntryPoint other) {
    ReachableCode known = steps.get(other);
    return known != null ? known : step(other, other.home);
  }

  /** 20 bytes, in a shared array. The same on every JDK and machine for the same class files. */
  public byte[] digest() {
    Fingerprint known = fingerprint();
    UntrackedCode untracked = known.untracked();
    return untracked == null ? known.digest : untracked.digest;
  }

  /** A hash for each method, class, jar and resource, by readable name, to explain a change. */
  public SortedMap<String, Long> parts() {
    return fingerprint().parts;
  }

  /**
   * Whether the code may read this instance field of the {@code this} of the entry point, or of a
   * function in the key. True for all if that object escapes to code that is not followed. Ask once
   * all is added: a further {@code with} can change the answer.
   */
  public boolean reads(Field field) {
    return fingerprint().receivers.reads(field);
  }

  /**
   * The user's static fields that the code reads and does not assign, sorted by name, without
   * compile-time constants and the constants of enums that hold no settings.
   */
  public List<Field> settings() {
    return fingerprint().settings;
  }

  /** What decides which parts of the objects in those fields are settings as well. */
  public FieldUses fieldUses() {
    return fingerprint().fields;
  }

  /** What a part of this code reads. An empty recipe is one that is unknown. */
  public RecipeReads readsOf(List<EntryPoint> recipe) {
    if (recipe.isEmpty()) {
      return RecipeReads.UNKNOWN;
    }
    return recipes.computeIfAbsent(
        recipe,
        same -> {
          List<EntryPoint> functions = new ArrayList<>();
          List<Class<?>> types = new ArrayList<>(entry.instances);
          for (Object root : added) {
            if (root instanceof Class<?> type) {
              types.add(type);
            } else if (root instanceof EntryPoint function && !function.isRecipe) {
              functions.add(function);
            }
          }
          return RecipeReads.of(recipe, functions, types);
        });
  }

  /** The initializers whose work the code can use. Known only with the agent. */
  public ReachedPlaces places() {
    return fingerprint().places;
  }

  /**
   * If not null, cause and fix of why this code cannot be trusted to be what runs. The digest is
   * then unique to this instance. Both can change later, so ask on every call.
   */
  public @Nullable String untracked() {
    UntrackedCode untracked = fingerprint().untracked();
    return untracked == null ? null : untracked.reason;
  }

  /**
   * False if the code is sure to use nothing outside the JVM: no file, property, server or clock.
   */
  public boolean mayHaveEffects() {
    return fingerprint().effectRoots != null;
  }

  /**
   * What one call is expected to use outside the JVM. Runs none of the user's code.
   *
   * @param state the receiver, or what the lambda captured
   * @param args in which {@link Findings#EXCLUDED} stands for what does not count by content
   * @param closures the lambdas that are in these
   * @param isInKey tells the paths that the key or the declared outputs account for
   */
  public Findings survey(
      List<@Nullable Object> state,
      List<@Nullable Object> args,
      List<Closure> closures,
      Predicate<Path> isInKey) {
    return survey(state, args, closures, isInKey, false);
  }

  /**
   * With {@code withInnerCalls}, also what the memoized calls that it makes are expected to use.
   */
  public Findings survey(
      List<@Nullable Object> state,
      List<@Nullable Object> args,
      List<Closure> closures,
      Predicate<Path> isInKey,
      boolean withInnerCalls) {
    EffectRoots roots = fingerprint().effectRoots;
    if (roots == null) {
      return new Findings();
    }
    FunctionEffects known = effects.get(withInnerCalls);
    if (known == null) {
      synchronized (ClassFile.LOCK) {
        known = effects.computeIfAbsent(withInnerCalls, inner -> new FunctionEffects(roots, inner));
      }
    }
    return CallSurvey.of(known, state, args, closures, isInKey);
  }

  private ReachableCode step(Object root, Class<?> anchor) {
    if (LoadedClasses.keepsAlive(entry.home, anchor)) {
      ReachableCode next = including(root);
      steps.put(root, next);
      return next;
    }
    Map<List<Object>, ReachableCode> foreign = FOREIGN_STEPS.get(anchor);
    List<Object> step = List.of(this, root);
    ReachableCode next = foreign.get(step);
    if (next == null) {
      next = including(root);
      foreign.put(step, next);
    }
    return next;
  }

  private ReachableCode including(Object root) {
    Set<Object> roots = new HashSet<>(added);
    if (root instanceof Class<?> type) {
      roots.addAll(LoadedClasses.standIns(LoadedClasses.element(type)));
    } else if (!root.equals(entry)) {
      roots.add(root);
    }
    if (roots.size() == added.size()) {
      return this;
    }
    synchronized (family) {
      WeakReference<ReachableCode> known = family.get(roots);
      ReachableCode reach = known == null ? null : known.get();
      if (reach == null) {
        reach = new ReachableCode(entry, roots, family);
        family.remove(roots); // or the map would keep the old key, which is about to go
        family.put(roots, new WeakReference<>(reach));
      }
      return reach;
    }
  }

  private Fingerprint fingerprint() {
    Fingerprint known = fingerprint;
    return known != null ? known : take();
  }

  private synchronized Fingerprint take() {
    Fingerprint known = fingerprint;
    if (known == null) {
      List<EntryPoint> others = new ArrayList<>();
      List<Class<?>> types = new ArrayList<>();
      List<Class<?>> whole = new ArrayList<>();
      for (Object root : added) {
        if (root instanceof Class<?> type) {
          types.add(type);
        } else if (root instanceof ReflectedClass reflected) {
          whole.addAll(LoadedClasses.standIns(LoadedClasses.element(reflected.type)));
        } else {
          others.add((EntryPoint) root);
        }
      }
      long start = System.nanoTime();
      known = Fingerprint.take(entry, others, types, whole);
      NANOS_SPENT_READING.addAndGet(System.nanoTime() - start);
      fingerprint = known;
    }
    return known;
  }
}
