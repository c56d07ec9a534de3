package dev.memostore.internal.code.reach;

import dev.memostore.internal.code.classfile.ClassOrigin;
import dev.memostore.internal.code.classfile.Jar;
import dev.memostore.internal.code.classfile.LoadedClasses;
import dev.memostore.internal.code.classfile.UntrackableException;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.objectweb.asm.Type;

/** The jars that count whole: those that a function uses, and those that their classes name. */
public final class LibraryJars {
  private final FollowedCode scope;

  /** By jar and folder. The folder is empty but for a library in the program's own jar. */
  private final Map<Map.Entry<ClassOrigin, String>, Set<String>> seen = new HashMap<>();

  LibraryJars(FollowedCode scope) {
    this.scope = scope;
  }

  /** Adds a class of such a jar, and returns the followed classes that it leads back to. */
  List<Class<?>> add(Class<?> start) {
    List<Class<?>> followed = new ArrayList<>();
    Deque<Class<?>> entrances = new ArrayDeque<>(List.of(start));
    while (!entrances.isEmpty()) {
      Class<?> entrance = entrances.pop();
      for (String name : exitsFrom(entrance)) {
        // Loading also makes the loader open that jar now, before a rebuild can replace it.
        Class<?> type = scope.load(name, entrance);
        if (type != null && LoadedClasses.counts(type)) {
          (scope.isInLibrary(type) ? entrances : followed).add(type);
        }
      }
    }
    return followed;
  }

  /** The internal names of the classes that can be reached in these jars. */
  public List<String> classNames() {
    List<String> all = new ArrayList<>();
    seen.values().forEach(all::addAll);
    return all;
  }

  public boolean isEmpty() {
    return seen.isEmpty();
  }

  void addTo(FingerprintParts parts) {
    for (Map.Entry<ClassOrigin, String> part : seen.keySet()) {
      ClassOrigin origin = part.getKey();
      String folder = part.getValue();
      parts.add(
          folder.isEmpty() ? withoutVersion(Objects.requireNonNull(origin.path)) : folder,
          Objects.requireNonNull(origin.jar).hash(folder));
    }
  }

  /** The classes outside its jar that a class leads to, and that no earlier one did. */
  private List<String> exitsFrom(Class<?> entrance) {
    ClassOrigin origin = scope.originOf(entrance);
    Jar jar = Objects.requireNonNull(origin.jar);
    Path path = Objects.requireNonNull(origin.path);
    String folder = scope.packedFolderOf(entrance);
    Map.Entry<ClassOrigin, String> part = Map.entry(origin, folder);
    seen.putIfAbsent(part, new HashSet<>());
    Set<String> names = Objects.requireNonNull(seen.get(part));
    String first = Type.getInternalName(entrance);
    List<String> exits = new ArrayList<>();
    if (!names.add(first)) {
      return exits;
    }
    try {
      origin.requireUnchanged(entrance);
      if (jar.mentionsOf(first) == null) {
        throw UntrackableException.unreadable(entrance.getName(), "it was generated at run time");
      }
      Deque<String> pending = new ArrayDeque<>(List.of(first));
      while (!pending.isEmpty()) {
        String name = pending.pop();
        List<String> mentions = name.startsWith(folder) ? jar.mentionsOf(name) : null;
        if (mentions == null) {
          exits.add(name);
          continue;
        }
        for (String mentioned : mentions) {
          if (names.add(mentioned)) {
            pending.add(mentioned);
          }
        }
      }
    } catch (IOException | RuntimeException e) {
      scope.distrust(UntrackableException.unreadable(path.toString(), e.toString()));
    } catch (UntrackableException e) {
      scope.distrust(e);
    }
    return exits;
  }

  /** "guava.jar", so that an upgrade shows as one part that changed. */
  private static String withoutVersion(Path jar) {
    String name = String.valueOf(jar.getFileName());
    for (int i = 1; i < name.length() - 1; i++) {
      if (name.charAt(i) == '-' && Character.isDigit(name.charAt(i + 1))) {
        return name.substring(0, i) + ".jar";
      }
    }
    return name;
  }
}
