package dev.memostore.internal.code.reach;

import dev.memostore.internal.code.classfile.ClassFile;
import dev.memostore.internal.code.classfile.CodeHasher;
import dev.memostore.internal.code.classfile.StableNames;
import dev.memostore.internal.code.unit.CodeUnit;
import dev.memostore.internal.code.unit.DeclarationHasher;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.objectweb.asm.Type;

/** Turns a finished {@link ReachabilityWalk} into {@link FingerprintParts}. */
public final class WalkDigester {
  private final ReachabilityWalk walk;

  /** What was reached of each local class, in the order of its hashes. */
  private final Map<Class<?>, Map<ByteBuffer, CodeUnit>> localContent = new HashMap<>();

  public WalkDigester(ReachabilityWalk walk) {
    this.walk = walk;
    for (Map.Entry<ClassFile, List<CodeUnit>> declared : walk.declarations.entrySet()) {
      if (declared.getKey().isLocal()) {
        localContent.put(declared.getKey().type, new TreeMap<>());
        for (CodeUnit declaration : declared.getValue()) {
          addLocalContent(declaration);
        }
      }
    }
    for (Map.Entry<ClassFile.Method, CodeUnit> method : walk.methods.entrySet()) {
      if (!method.getKey().isUnnamed()) {
        addLocalContent(method.getValue());
      }
    }
  }

  private void addLocalContent(CodeUnit body) {
    Map<ByteBuffer, CodeUnit> content = localContent.get(body.owner);
    if (content != null) {
      content.put(ByteBuffer.wrap(body.hash), body);
    }
  }

  /**
   * The body's hash, completed by the local classes that it mentions. Having no stable name, these
   * are numbered as they are met, and then described by their content.
   */
  public byte[] hash(CodeUnit body) {
    if (body.localClasses.isEmpty()) {
      return body.hash;
    }
    CodeHasher out = new CodeHasher();
    List<Class<?>> met = new ArrayList<>();
    write(body, met, out);
    for (int i = 0; i < met.size(); i++) {
      Map<ByteBuffer, CodeUnit> content = localContent.getOrDefault(met.get(i), Map.of());
      out.number(content.size());
      for (CodeUnit member : content.values()) {
        write(member, met, out);
      }
    }
    return out.finish();
  }

  private static void write(CodeUnit body, List<Class<?>> met, CodeHasher out) {
    out.bytes(body.hash);
    for (ClassFile local : body.localClasses) {
      if (!met.contains(local.type)) {
        met.add(local.type);
      }
      out.number(met.indexOf(local.type));
    }
  }

  public void addTo(FingerprintParts parts) {
    Set<CodeUnit> inlined = new HashSet<>();
    for (CodeUnit body : walk.bodies.keySet()) {
      inlined.addAll(body.inlined);
    }
    for (Map.Entry<ClassFile.Method, CodeUnit> reached : walk.methods.entrySet()) {
      if (!inlined.contains(reached.getValue())) {
        parts.add(nameOf(reached.getKey()), hash(reached.getValue()));
      }
    }
    for (Map.Entry<ClassFile, List<CodeUnit>> declared : walk.declarations.entrySet()) {
      ClassFile file = declared.getKey();
      String name = StableNames.readable(file.node.name);
      Set<ByteBuffer> distinct = new HashSet<>();
      for (CodeUnit declaration : declared.getValue()) {
        if (distinct.add(ByteBuffer.wrap(declaration.hash))) {
          parts.add("class " + name, hash(declaration));
        }
      }
      List<CodeUnit> statements = walk.initializers.relevantIn(file);
      if (!statements.isEmpty()) {
        CodeHasher out =
            new CodeHasher().name("initializer").name(StableNames.unnumbered(file.node.name));
        for (CodeUnit statement : statements) {
          out.bytes(hash(statement));
        }
        parts.add("static initializer of " + name, out.finish());
      }
      addMemoizeElements(file, parts);
    }
    for (CodeUnit assignment : walk.assignments) {
      String owner = StableNames.readable(Type.getInternalName(assignment.owner));
      parts.add("assignment to a static field in " + owner, hash(assignment));
    }
    walk.libraries.addTo(parts);
  }

  private void addMemoizeElements(ClassFile file, FingerprintParts parts) {
    for (ClassFile.Method method : file.methods.values()) {
      // The ttl counts because a caller's stored result got its expiry from the ttl of its day.
      for (String element : List.of("version", "ttl")) {
        String value = DeclarationHasher.memoizeElement(method.node, element);
        if (!value.isEmpty() && (walk.methods.containsKey(method) || isImplemented(method))) {
          CodeHasher out =
              new CodeHasher().name(element).name(StableNames.unnumbered(file.node.name));
          out.name(method.node.name).name(StableNames.unnumbered(method.node.desc)).text(value);
          parts.add(element + " of " + nameOf(method), out.finish());
        }
      }
    }
  }

  /** Whether a reached method may override it. Generics can make their parameter types differ. */
  private boolean isImplemented(ClassFile.Method declared) {
    Class<?> declaring = declared.file().type;
    for (ClassFile.Method method : walk.methods.keySet()) {
      Class<?> owner = method.file().type;
      if (owner != declaring
          && method.node.name.equals(declared.node.name)
          && Type.getArgumentCount(method.node.desc) == Type.getArgumentCount(declared.node.desc)) {
        List<Class<?>> receivers = new ArrayList<>(walk.dispatch.instancesOf(owner));
        receivers.add(owner);
        for (Class<?> receiver : receivers) {
          if (declaring.isAssignableFrom(receiver)) {
            return true;
          }
        }
      }
    }
    return false;
  }

  private static String nameOf(ClassFile.Method method) {
    return StableNames.readable(method.file().node.name, method.node.name, method.node.desc);
  }
}
