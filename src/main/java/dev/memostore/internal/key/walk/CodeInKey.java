package dev.memostore.internal.key.walk;

import dev.memostore.internal.code.Code;
import dev.memostore.internal.code.ReachableCode;
import dev.memostore.internal.code.ReflectedClass;
import dev.memostore.internal.key.Subject;
import dev.memostore.internal.library.Mocks;
import java.lang.reflect.Field;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The code that one key involves. It grows as classes, lambdas and functions are met. */
public final class CodeInKey {
  /** A field of some code's {@code this} that was passed over, and the reach that said so. */
  private record Unread(Code code, Field field, ReachableCode reach) {}

  private final Code root;

  /** The classes and code that made {@link #all} what it is. */
  private final List<Object> met = new ArrayList<>();

  private final List<Unread> unread = new ArrayList<>();
  private boolean otherReceivers;
  private boolean tracking;

  // The classes that were added under the present options. Most keys have one at most.
  private @Nullable Class<?> firstType;
  private @Nullable Set<Class<?>> laterTypes;

  /** The code of everything in the key. It decides which fields of {@code this} count. */
  public ReachableCode all;

  /** The part of it whose edits count; null if none do. */
  public @Nullable ReachableCode tracked;

  /** The part of it whose static settings count; null if none do. */
  public @Nullable ReachableCode heeded;

  /** The mocks that this code can have made. */
  public final Mocks mocks;

  /** What the options of its functions say of data that cannot be seen. */
  public final UnseenData unseen;

  /** If not null, receives each class that is met as a value. */
  public @Nullable Set<? super ReflectedClass> wholeTypesMet;

  /** {@code earlier} is what a previous attempt at the same key found. */
  public CodeInKey(Subject subject, @Nullable CodeInKey earlier) {
    root = subject.signature().code();
    mocks = Mocks.seenFrom(root.home.getClassLoader());
    unseen = new UnseenData(subject.signature());
    tracking = subject.signature().trackCode();
    all = earlier == null ? root.reach() : earlier.all;
    tracked = tracking ? root.reach() : null;
    heeded = subject.heedsState() ? root.reach() : null;
    if (earlier != null) {
      met.addAll(earlier.met);
    }
  }

  /** Adds another function, whose own options apply until {@link #leave}. */
  void enter(Subject subject) {
    Code code = subject.signature().code();
    firstType = null;
    laterTypes = null;
    tracking = subject.signature().trackCode();
    unseen.enter(subject.signature());
    ReachableCode heededBefore = heeded;
    add(code);
    if (!subject.heedsState()) {
      heeded = heededBefore;
    } else if (heeded == null) {
      heeded = reachOf(code);
    }
  }

  /** What other code reaches by itself, under the rules that the function's own fingerprint has. */
  ReachableCode reachOf(Code code) {
    return (root.skipsBoilerplate() ? code : code.withBoilerplate()).reach();
  }

  /** The class that the function is written in. */
  public Class<?> home() {
    return root.home;
  }

  void leave() {
    unseen.leave();
    firstType = null;
    laterTypes = null;
    tracking = true;
  }

  void add(Class<?> type) {
    if (type == firstType
        || (laterTypes != null && laterTypes.contains(type))
        || !ReachableCode.counts(type)) {
      return;
    }
    if (firstType == null) {
      firstType = type;
    } else {
      if (laterTypes == null) {
        laterTypes = Collections.newSetFromMap(new IdentityHashMap<>(4));
      }
      laterTypes.add(type);
    }
    grow(type);
  }

  void add(Code code) {
    grow(code);
  }

  public void add(ReflectedClass type) {
    if (wholeTypesMet != null) {
      wholeTypesMet.add(type);
    }
    grow(type);
  }

  /** Adds code that decides which fields count. Its edits count only if something calls it. */
  void addReader(Code code) {
    ReachableCode before = all;
    all = all.with(code);
    if (all != before) {
      met.add(code);
    }
    otherReceivers = true;
  }

  private void grow(Object addition) {
    ReachableCode before = all;
    all = with(all, addition);
    if (all != before) {
      met.add(addition);
    }
    if (tracking && tracked != null) {
      tracked = tracked == before ? all : with(tracked, addition);
    }
    if (heeded != null) {
      heeded = heeded == before ? all : with(heeded, addition);
    }
  }

  boolean reads(Code code, Field field) {
    otherReceivers |= code != root;
    ReachableCode reach = seenFrom(code);
    if (reach.reads(field)) {
      return true;
    }
    unread.add(new Unread(code, field, reach));
    return false;
  }

  public boolean hasOtherReceivers() {
    return otherReceivers;
  }

  /** Whether code that was found later reads a field that had been passed over. */
  public boolean missedAField(ReachableCode complete) {
    for (int i = 0; i < unread.size(); i++) {
      Unread one = unread.get(i);
      ReachableCode reach = one.code() == root ? complete : seenFrom(one.code());
      if (reach != one.reach() && reach.reads(one.field())) {
        return true;
      }
    }
    return false;
  }

  /**
   * The same code with another entry point, since a reach knows only where its own {@code this}
   * goes.
   */
  private ReachableCode seenFrom(Code code) {
    if (code == root) {
      return all;
    }
    ReachableCode reach = reachOf(code).with(root);
    for (Object addition : met) {
      reach = with(reach, addition);
    }
    return reach;
  }

  private static ReachableCode with(ReachableCode reach, Object addition) {
    if (addition instanceof ReflectedClass type) {
      return reach.with(type);
    }
    return addition instanceof Class<?> type ? reach.with(type) : reach.with((Code) addition);
  }
}
