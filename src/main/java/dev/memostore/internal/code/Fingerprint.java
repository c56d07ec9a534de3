package dev.memostore.internal.code;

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

/**
 * All that is known of the code which some roots can reach. Not changed once it is taken.
 *
 * <p>The digest is a stored format: SHA-1 over the entry point's hash, the hashes of the local
 * classes among the roots in the order of their names, and all {@link Parts}.
 */
final class Fingerprint {
  byte[] digest = {};
  SortedMap<String, Long> parts = Collections.emptySortedMap();
  List<Field> settings = List.of();
  FieldUses fields = FieldUses.NONE;
  Receivers receivers = Receivers.UNKNOWN;

  private final Watch watch = new Watch();
  private @Nullable Doubt failure;

  private Fingerprint() {}

  /** One at a time, because ASM's trees and the caches behind this are not thread-safe. */
  static synchronized Fingerprint take(
      EntryPoint entry,
      Collection<EntryPoint> others,
      Collection<Class<?>> types,
      Collection<Class<?>> whole) {
    Fingerprint fingerprint = new Fingerprint();
    try {
      fingerprint.compute(entry, others, types, whole);
    } catch (Untrackable e) {
      fingerprint.failure = new Doubt(e, List.of());
    } catch (RuntimeException | LinkageError e) {
      fingerprint.failure =
          new Doubt(Untrackable.unreadable(entry.name(), e.toString()), List.of());
    }
    return fingerprint;
  }

  /** Null if the digest stands for the code that runs now. */
  @Nullable Doubt doubt() {
    Doubt current = watch.doubt();
    return current != null ? current : failure;
  }

  private void compute(
      EntryPoint entry,
      Collection<EntryPoint> others,
      Collection<Class<?>> types,
      Collection<Class<?>> whole)
      throws Untrackable {
    List<EntryPoint> entries = new ArrayList<>(List.of(entry));
    entries.addAll(others);
    Walk walk = new Walk(new Scope(entries));
    List<Body> starts = new ArrayList<>();
    Map<Body, Class<?>> selves = new HashMap<>();
    List<Class<?>> instances = new ArrayList<>(types);
    for (EntryPoint each : entries) {
      Body start = each.body();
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
    Receivers found = Receivers.follow(walk, selves, instances);
    for (ClassFile file : walk.declarations.keySet()) {
      watch.addClass(file.type);
    }
    Set<ClassFile> files = walk.declarations.keySet();
    fields = new FieldUses(walk.bodies, files, walk.scope);
    settings = walk.staticFields.settings(watch, fields, files);
    if (StaticFields.mayHaveContent(settings)) {
      Map<Body, Boolean> wholeMethods = new HashMap<>(walk.bodies);
      wholeMethods.keySet().removeAll(walk.assignments);
      fields.followContents(wholeMethods, files, walk.scope);
    }
    if (walk.scope.doubt != null) {
      throw walk.scope.doubt;
    }
    receivers = found;

    Parts all = new Parts();
    Digester digester = new Digester(walk);
    Set<Key> distinct = new HashSet<>();
    for (int i = 0; i < entries.size(); i++) {
      byte[] hash = digester.hash(starts.get(i));
      if (distinct.add(Key.of(hash))) {
        all.add(entries.get(i).name(), hash);
      }
    }
    digester.addTo(all);
    new Resources(walk.scope, all, watch)
        .addNamedIn(walk.bodies.keySet(), !walk.libraries.isEmpty());

    Hasher out = new Hasher().bytes(digester.hash(starts.get(0)));
    // A key tells these apart by their order, so two that trade places must not look the same.
    for (ClassFile local : localClasses(types, walk.scope)) {
      out.bytes(digester.hash(Declarations.shape(local)));
    }
    all.writeTo(out);
    digest = out.finish();
    parts = all.byName();
  }

  private static Collection<ClassFile> localClasses(Collection<Class<?>> types, Scope scope) {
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
