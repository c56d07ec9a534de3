package dev.memostore.internal.value.object;

import dev.memostore.internal.reflect.ClassBytes;
import dev.memostore.internal.value.format.PerClass;
import java.io.IOException;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.zip.CRC32;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Handle;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.MethodNode;

/**
 * Checksums of compiled code, without debug information. They identify what has no lasting name
 * (lambdas, anonymous classes) and code that defines a stored format (hooks, serializers).
 */
public final class CodeChecksum {
  private static final String ALL_METHODS = "";

  private static final PerClass<Map<String, String>> KNOWN =
      new PerClass<>() {
        @Override
        public Map<String, String> compute(Class<?> type) {
          return new ConcurrentHashMap<>();
        }
      };

  private CodeChecksum() {}

  /** Of all methods of a class; empty if its class file cannot be read. */
  public static String checksum(Class<?> type) {
    return checksum(type, ALL_METHODS);
  }

  /** Of the methods with one of these comma-separated names, and the lambdas in them. */
  static String checksum(Class<?> type, String names) {
    Map<String, String> known = KNOWN.get(type);
    String checksum = known.get(names);
    if (checksum == null) {
      checksum = compute(type, names);
      known.put(names, checksum);
    }
    return checksum;
  }

  private static String compute(Class<?> type, String names) {
    byte[] bytes;
    try {
      bytes = ClassBytes.of(type);
    } catch (IOException unreadable) {
      return "";
    }
    if (bytes == null) {
      return "";
    }
    CRC32 crc = new CRC32();
    try {
      crc.update(extract(bytes, names));
    } catch (IllegalArgumentException newerThanAsmKnows) {
      crc.update(bytes);
    }
    return Long.toHexString(crc.getValue());
  }

  /** A class file with nothing but the wanted methods. */
  private static byte[] extract(byte[] classFile, String names) {
    ClassNode source = new ClassNode();
    new ClassReader(classFile).accept(source, ClassReader.SKIP_DEBUG | ClassReader.SKIP_FRAMES);
    Set<String> wanted = new HashSet<>(Arrays.asList(names.split(",", -1)));
    SortedMap<String, MethodNode> chosen = new TreeMap<>();
    for (int before = -1; before < chosen.size(); ) {
      before = chosen.size();
      for (MethodNode method : source.methods) {
        if ((names.equals(ALL_METHODS) || wanted.contains(method.name))
            && chosen.put(method.name + method.desc, method) == null) {
          addLambdas(method, source.name, wanted);
        }
      }
    }
    ClassWriter target = new ClassWriter(0);
    target.visit(Opcodes.V17, 0, source.name, null, source.superName, null);
    for (MethodNode method : chosen.values()) {
      method.accept(target);
    }
    return target.toByteArray();
  }

  private static void addLambdas(MethodNode method, String owner, Set<String> names) {
    for (AbstractInsnNode instruction : method.instructions) {
      if (instruction instanceof InvokeDynamicInsnNode call) {
        for (Object argument : call.bsmArgs) {
          if (argument instanceof Handle body && body.getOwner().equals(owner)) {
            names.add(body.getName());
          }
        }
      }
    }
  }
}
