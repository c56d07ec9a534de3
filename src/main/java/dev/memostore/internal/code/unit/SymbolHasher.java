package dev.memostore.internal.code.unit;

import dev.memostore.internal.code.classfile.ClassFile;
import dev.memostore.internal.code.classfile.CodeHasher;
import dev.memostore.internal.code.classfile.LoadedClasses;
import dev.memostore.internal.code.classfile.StableNames;
import dev.memostore.internal.code.classfile.UntrackableException;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.FieldNode;

/** Hashes the names of classes and fields so that what the compiler made up is left out. */
final class SymbolHasher {
  private SymbolHasher() {}

  /** Takes an internal name or an array's descriptor. */
  static void type(String name, CodeUnit body, CodeHasher out) throws UntrackableException {
    ClassFile local = local(name, body);
    if (local == null) {
      out.name(name);
    } else {
      out.name(StableNames.unnumbered(name));
      body.localClasses.add(local);
    }
  }

  static void field(FieldInsnNode field, CodeUnit body, CodeHasher out)
      throws UntrackableException {
    type(field.owner, body, out);
    ClassFile local = field.name.startsWith("val$") ? local(field.owner, body) : null;
    FieldNode captured = local == null ? null : local.field(field.name, field.desc);
    if (local != null && captured != null && (captured.access & Opcodes.ACC_SYNTHETIC) != 0) {
      // Named after a local variable, so it goes by its place among the captured ones.
      List<FieldNode> all = local.node.fields;
      out.name("val$").number(all.indexOf(captured));
    } else {
      out.name(field.name);
    }
    out.name(StableNames.unnumbered(field.desc));
  }

  private static @Nullable ClassFile local(String name, CodeUnit body) throws UntrackableException {
    Class<?> type = StableNames.isNumbered(name) ? sameSourceFile(name, body) : null;
    ClassFile file = type == null ? null : ClassFile.of(type);
    return file != null && file.isLocal() ? file : null;
  }

  /** The named class, if it is nested in the same top-level class as the body. */
  static @Nullable Class<?> sameSourceFile(String name, CodeUnit body) {
    Class<?> loaded = LoadedClasses.load(name, body.owner.getClassLoader());
    Class<?> type = loaded == null ? null : LoadedClasses.element(loaded);
    return type != null && LoadedClasses.counts(type) && topLevel(type).equals(topLevel(body.owner))
        ? type
        : null;
  }

  private static String topLevel(Class<?> type) {
    int end = type.getName().indexOf('$');
    return end < 0 ? type.getName() : type.getName().substring(0, end);
  }
}
