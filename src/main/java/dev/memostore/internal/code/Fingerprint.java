package dev.memostore.internal.code;

import java.io.IOException;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Instant;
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
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.FieldInsnNode;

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
  @Nullable String untracked;

  /** By field name, the classes that it is read on; null if any field may be read. */
  private @Nullable Map<String, Class<?>[]> fieldsRead;

  private Map<Path, Instant> resourceFiles = Map.of();

  private Fingerprint() {}

  /** One at a time, because ASM's trees and the caches behind this are not thread-safe. */
  static synchronized Fingerprint take(
      EntryPoint entry, Collection<EntryPoint> others, Collection<Class<?>> types) {
    Fingerprint fingerprint = new Fingerprint();
    try {
      fingerprint.compute(entry, others, types);
    } catch (Untrackable e) {
      fingerprint.giveUp(e);
    } catch (RuntimeException | LinkageError e) {
      fingerprint.giveUp(Untrackable.unreadable(entry.name(), e.toString()));
    }
    return fingerprint;
  }

  boolean reads(Field field) {
    if (fieldsRead == null) {
      return true;
    }
    Class<?>[] owners = fieldsRead.get(field.getName());
    if (owners != null) {
      for (Class<?> owner : owners) {
        if (field.getDeclaringClass().isAssignableFrom(owner)) {
          return true;
        }
      }
    }
    return false;
  }

  /** Loaded classes stay as they are, but a resource in a directory can change at any time. */
  boolean isOutdated() {
    if (resourceFiles.isEmpty()) {
      return false;
    }
    for (Map.Entry<Path, Instant> file : resourceFiles.entrySet()) {
      try {
        if (!Rebuilds.changeTime(file.getKey()).equals(file.getValue())) {
          return true;
        }
      } catch (IOException gone) {
        return true;
      }
    }
    return false;
  }

  private void giveUp(Untrackable cause) {
    untracked = cause.reason();
    digest = new Hasher().name(UUID.randomUUID().toString()).finish();
  }

  private void compute(EntryPoint entry, Collection<EntryPoint> others, Collection<Class<?>> types)
      throws Untrackable {
    List<Class<?>> homes = new ArrayList<>(List.of(entry.home));
    List<Class<?>> instances = new ArrayList<>(types);
    instances.addAll(entry.instances);
    Map<EntryPoint, Body> otherBodies = new HashMap<>();
    for (EntryPoint other : others) {
      homes.add(other.home);
      instances.addAll(other.instances);
      otherBodies.put(other, other.body());
    }
    Walk walk = new Walk(new Scope(homes), entry.home);
    Body start = entry.body();
    walk.add(start, true);
    for (Body body : otherBodies.values()) {
      walk.add(body, true);
    }
    follow(walk, start, entry.self(), instances);
    settings = walk.staticFields.settings();

    Parts all = new Parts();
    Digester digester = new Digester(walk);
    all.add(entry.name(), digester.hash(start));
    Set<ByteBuffer> distinct = new HashSet<>();
    for (Map.Entry<EntryPoint, Body> other : otherBodies.entrySet()) {
      byte[] hash = digester.hash(other.getValue());
      if (distinct.add(ByteBuffer.wrap(hash))) {
        all.add(other.getKey().name(), hash);
      }
    }
    digester.addTo(all);
    Resources resources = new Resources(all);
    resourceFiles = resources.files;
    resources.addNamedIn(walk.bodies.keySet(), !walk.libraries.isEmpty());

    Hasher out = new Hasher().bytes(digester.hash(start));
    // A key names these by number, so two of them that trade numbers must not look the same.
    for (ClassFile local : localClasses(types, walk.scope)) {
      out.bytes(digester.hash(Declarations.shape(local)));
    }
    all.writeTo(out);
    digest = out.finish();
    parts = all.byName();
  }

  private void follow(Walk walk, Body start, @Nullable Class<?> self, List<Class<?>> instances)
      throws Untrackable {
    if (self != null && !Modifier.isAbstract(self.getModifiers())) {
      walk.hold(self);
    }
    for (Class<?> type : instances) {
      if (self != null && self.isAssignableFrom(type)) {
        walk.hold(type);
      } else {
        walk.instantiate(type, false);
      }
    }
    walk.run();
    // Asked before the callbacks of `this` are added: its toString() or close() may read any field,
    // but runs only if `this` escapes.
    boolean escapes = self == null || Escape.from(start, self, walk);
    Map<String, Class<?>[]> read = escapes ? null : fieldsRead(walk);
    walk.release(escapes);
    walk.run();
    fieldsRead = read;
  }

  /** On any object, since {@code this} may also be reached through others. */
  private static Map<String, Class<?>[]> fieldsRead(Walk walk) {
    Map<String, Set<Class<?>>> owners = new HashMap<>();
    for (Body body : walk.bodies.keySet()) {
      for (FieldInsnNode use : body.fields) {
        Class<?> owner =
            use.getOpcode() == Opcodes.GETFIELD ? walk.scope.load(use.owner, body.owner) : null;
        if (owner != null) {
          Set<Class<?>> known = owners.getOrDefault(use.name, new HashSet<>());
          known.add(owner);
          owners.put(use.name, known);
        }
      }
    }
    Map<String, Class<?>[]> read = new HashMap<>();
    for (Map.Entry<String, Set<Class<?>>> field : owners.entrySet()) {
      read.put(field.getKey(), field.getValue().toArray(new Class<?>[0]));
    }
    return read;
  }

  private static Collection<ClassFile> localClasses(Collection<Class<?>> types, Scope scope)
      throws Untrackable {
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
