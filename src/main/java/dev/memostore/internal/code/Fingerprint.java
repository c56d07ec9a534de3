package dev.memostore.internal.code;

import dev.memostore.internal.agent.AgentLink;
import dev.memostore.internal.agent.Unobserved;
import dev.memostore.internal.code.classfile.ClassFile;
import dev.memostore.internal.code.classfile.CodeHasher;
import dev.memostore.internal.code.classfile.UntrackableException;
import dev.memostore.internal.code.effect.EffectCatalog;
import dev.memostore.internal.code.effect.EffectRoots;
import dev.memostore.internal.code.flow.ReceiverFields;
import dev.memostore.internal.code.reach.CodeChangeMonitor;
import dev.memostore.internal.code.reach.FingerprintParts;
import dev.memostore.internal.code.reach.FollowedCode;
import dev.memostore.internal.code.reach.NamedResources;
import dev.memostore.internal.code.reach.ReachabilityWalk;
import dev.memostore.internal.code.reach.StaticFields;
import dev.memostore.internal.code.reach.UntrackedCode;
import dev.memostore.internal.code.reach.WalkDigester;
import dev.memostore.internal.code.unit.CodeUnit;
import dev.memostore.internal.code.unit.DeclarationHasher;
import dev.memostore.internal.entry.Key;
import java.lang.reflect.Field;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.tree.MethodInsnNode;

/**
 * All that is known of the code which some roots can reach. Not changed once it is taken.
 *
 * <p>The digest is a stored format: SHA-1 over the entry point's hash, the hashes of the local
 * classes among the roots in the order of their names, and all {@link FingerprintParts}.
 */
final class Fingerprint {
  byte[] digest = {};
  SortedMap<String, Long> parts = Collections.emptySortedMap();
  List<Field> settings = List.of();
  FieldUses fields = FieldUses.NONE;
  ReachedPlaces places = ReachedPlaces.NONE;
  ReceiverFields receivers = ReceiverFields.UNKNOWN;

  /** Null if the code reaches nothing outside the JVM. */
  @Nullable EffectRoots effectRoots;

  private final CodeChangeMonitor monitor = new CodeChangeMonitor();
  private @Nullable UntrackedCode failure;

  private Fingerprint() {}

  @Unobserved
  static Fingerprint take(
      EntryPoint entry,
      Collection<EntryPoint> others,
      Collection<Class<?>> types,
      Collection<Class<?>> whole) {
    return take(entry, others, types, whole, !entry.skipsBoilerplate());
  }

  private static Fingerprint take(
      EntryPoint entry,
      Collection<EntryPoint> others,
      Collection<Class<?>> types,
      Collection<Class<?>> whole,
      boolean followsPacked) {
    Fingerprint fingerprint = new Fingerprint();
    try {
      synchronized (ClassFile.LOCK) {
        fingerprint.compute(entry, others, types, whole, followsPacked);
      }
    } catch (FollowedCode.TooMuchPackedCode e) {
      return take(entry, others, types, whole, false);
    } catch (UntrackableException e) {
      fingerprint.failure = new UntrackedCode(e, List.of());
    } catch (RuntimeException | LinkageError e) {

      fingerprint.failure =
          new UntrackedCode(UntrackableException.unreadable(entry.name(), e.toString()), List.of());
    }
    return fingerprint;
  }

  /** Null if the digest stands for the code that runs now. */
  @Nullable UntrackedCode untracked() {
    UntrackedCode current = monitor.untracked();
    return current != null ? current : failure;
  }

  private void compute(
      EntryPoint entry,
      Collection<EntryPoint> others,
      Collection<Class<?>> types,
      Collection<Class<?>> whole,
      boolean followsPacked)
      throws UntrackableException {
    List<EntryPoint> entries = new ArrayList<>(List.of(entry));
    entries.addAll(others);
    ReachabilityWalk walk = new ReachabilityWalk(new FollowedCode(entries, followsPacked));
    List<CodeUnit> starts = new ArrayList<>();
    Map<CodeUnit, Class<?>> selves = new HashMap<>();
    List<Class<?>> instances = new ArrayList<>(types);
    for (EntryPoint each : entries) {
      CodeUnit start = each.body();
      starts.add(start);
      walk.add(start, true);
      instances.addAll(each.instances);
      Class<?> self = each.self();
      if (self != null) {
        selves.put(start, self);
      }
    }
    for (Class<?> type : whole) {
      walk.reflectOn(type);
    }
    ReceiverFields found = ReceiverFields.follow(walk, selves, instances);
    for (ClassFile file : walk.declarations.keySet()) {
      monitor.addClass(file.type);
    }
    effectRoots = mayHaveEffects(walk) ? effectRoots(walk, starts, entries, instances) : null;
    if (AgentLink.isPresent()) {
      places = new ReachedPlaces(walk);
    }
    Set<ClassFile> files = walk.declarations.keySet();
    fields = new FieldUses(walk.bodies, files, walk.scope);
    settings = walk.staticFields.settings(monitor, fields, files);
    if (StaticFields.mayHaveContent(settings)) {
      Map<CodeUnit, Boolean> wholeMethods = new HashMap<>(walk.bodies);
      wholeMethods.keySet().removeAll(walk.assignments);
      fields.followContents(wholeMethods, files, walk.scope);
    }
    if (walk.scope.untrackable != null) {
      throw walk.scope.untrackable;
    }
    receivers = found;

    FingerprintParts all = new FingerprintParts();
    WalkDigester digester = new WalkDigester(walk);
    Set<Key> distinct = new HashSet<>();
    for (int i = 0; i < entries.size(); i++) {
      byte[] hash = digester.hash(starts.get(i));
      if (distinct.add(Key.of(hash))) {
        all.add(entries.get(i).name(), hash);
      }
    }
    digester.addTo(all);
    new NamedResources(walk.scope, all, monitor)
        .addNamedIn(walk.bodies.keySet(), !walk.libraries.isEmpty());

    CodeHasher out = new CodeHasher().bytes(digester.hash(starts.get(0)));
    // A key tells these apart by their order, so two that trade places must not look the same.
    for (ClassFile local : localClasses(types, walk.scope)) {
      out.bytes(digester.hash(DeclarationHasher.shape(local)));
    }
    all.writeTo(out);
    digest = out.finish();
    parts = all.byName();
  }

  private static boolean mayHaveEffects(ReachabilityWalk walk) {
    for (CodeUnit body : walk.bodies.keySet()) {
      for (List<MethodInsnNode> calls : List.of(body.calls, body.deferredCalls)) {
        for (MethodInsnNode call : calls) {
          if (EffectCatalog.mayHaveEffect(call)) {
            return true;
          }
        }
      }
    }
    return !walk.libraries.isEmpty();
  }

  private static EffectRoots effectRoots(
      ReachabilityWalk walk,
      List<CodeUnit> starts,
      List<EntryPoint> entries,
      List<Class<?>> instances) {
    Class<?> self = entries.get(0).self();
    List<Class<?>> selves = new ArrayList<>();
    List<CodeUnit> statements = new ArrayList<>(walk.assignments);
    for (Class<?> type : instances) {
      if (self != null && self.isAssignableFrom(type)) {
        selves.add(type);
      }
    }
    for (CodeUnit body : walk.bodies.keySet()) {
      if ("<clinit>".equals(body.method.name)) {
        statements.add(body);
      }
    }
    List<CodeUnit> functions = new ArrayList<>();
    List<CodeUnit> bodies = new ArrayList<>();
    for (int i = 1; i < entries.size(); i++) {
      (entries.get(i).isBody ? bodies : functions).add(starts.get(i));
    }
    return new EffectRoots(starts.get(0), selves, instances, functions, bodies, statements);
  }

  private static Collection<ClassFile> localClasses(
      Collection<Class<?>> types, FollowedCode scope) {
    Map<String, ClassFile> byName = new TreeMap<>();
    for (Class<?> type : types) {
      ClassFile file = scope.file(type);
      if (file != null && file.isLocal()) {
        // By length first, so that Job$9 comes before Job$10.
        byName.put((char) type.getName().length() + type.getName(), file);
      }
    }
    return byName.values();
  }
}
