package dev.memostore.internal.code.unit;

import dev.memostore.internal.code.classfile.ClassFile;
import dev.memostore.internal.code.classfile.CodeHasher;
import dev.memostore.internal.code.classfile.LoadedClasses;
import dev.memostore.internal.code.classfile.SoftCache;
import dev.memostore.internal.code.classfile.StableNames;
import dev.memostore.internal.code.classfile.UntrackableException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.signature.SignatureReader;
import org.objectweb.asm.signature.SignatureVisitor;
import org.objectweb.asm.tree.AnnotationNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.FieldNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.RecordComponentNode;

/** Hashes what a class declares, as opposed to what its methods do. */
public final class DeclarationHasher {

  /** Costly for Kotlin, whose classes each describe themselves in a long annotation. */
  private static final SoftCache<CodeUnit> MAPPED = new SoftCache<>();

  private final CodeHasher out = new CodeHasher();
  private final ClassNode node;
  private final CodeUnit body;

  private DeclarationHasher(ClassFile file, String kind) throws UntrackableException {
    node = file.node;
    body = new CodeUnit(file.type, new MethodNode());
    SymbolHasher.type(node.name, body, out.name(kind));
  }

  /** What casts, dispatch and enums depend on: supertypes, constants and record components. */
  public static CodeUnit shape(ClassFile file) throws UntrackableException {
    DeclarationHasher shape = new DeclarationHasher(file, "shape");
    CodeHasher out = shape.out;
    SymbolHasher.type(file.node.superName, shape.body, out.number(file.node.interfaces.size()));
    for (String implemented : file.node.interfaces) {
      SymbolHasher.type(implemented, shape.body, out);
    }
    for (FieldNode field : file.node.fields) {
      if ((field.access & Opcodes.ACC_ENUM) != 0) {
        out.name(field.name);
      }
    }
    for (RecordComponentNode component : orNone(file.node.recordComponents)) {
      out.name(component.name).name(StableNames.unnumbered(component.descriptor));
    }
    return shape.finish();
  }

  /** What a mapper sees of an object that it is given: its fields, and all annotations. */
  public static CodeUnit asMapped(ClassFile file) throws UntrackableException {
    CodeUnit known = MAPPED.find(file.type);
    if (known != null) {
      return known;
    }
    DeclarationHasher seen = new DeclarationHasher(file, "mapped");
    seen.annotate(file.node.visibleAnnotations);
    for (FieldNode field : file.node.fields) {
      if ((field.access & (Opcodes.ACC_STATIC | Opcodes.ACC_SYNTHETIC)) == 0
          || !foreign(field.visibleAnnotations).isEmpty()) {
        seen.out.name(field.name).number(field.access & 0xFFFF);
        seen.out.name(
            StableNames.unnumbered(Objects.requireNonNullElse(field.signature, field.desc)));
        seen.annotate(field.visibleAnnotations);
      }
    }
    for (MethodNode method : file.node.methods) {
      if (isGetter(method, file) && !foreign(method.visibleAnnotations).isEmpty()) {
        seen.out.name(method.name);
        seen.annotate(method.visibleAnnotations);
      }
    }
    return MAPPED.keep(file.type, seen.finish());
  }

  /** All that reflection can see. The classes that it mentions are reflected in turn. */
  public static CodeUnit members(ClassFile file) throws UntrackableException {
    DeclarationHasher all = new DeclarationHasher(file, "members");
    all.addMembers();
    return all.finish();
  }

  public static boolean isGetter(MethodNode method, ClassFile file) {
    for (RecordComponentNode component : orNone(file.node.recordComponents)) {
      if (component.name.equals(method.name) && method.desc.startsWith("()")) {
        return true;
      }
    }
    return (method.access & (Opcodes.ACC_PUBLIC | Opcodes.ACC_STATIC)) == Opcodes.ACC_PUBLIC
        && method.desc.startsWith("()")
        && (method.name.startsWith("get") || method.name.startsWith("is"));
  }

  /** An element of the method's {@code @Memoize}; empty if it has none. */
  public static String memoizeElement(MethodNode method, String element) {
    for (AnnotationNode annotation : orNone(method.visibleAnnotations)) {
      if (annotation.desc.equals(LoadedClasses.DESCRIPTORS + "Memoize;")) {
        List<Object> pairs = orNone(annotation.values);
        for (int i = 0; i < pairs.size(); i += 2) {
          if (pairs.get(i).equals(element)) {
            return pairs.get(i + 1).toString();
          }
        }
      }
    }
    return "";
  }

  private CodeUnit finish() {
    body.hash = out.finish();
    return body;
  }

  private void addMembers() {
    member("", node.access, Objects.requireNonNullElse(node.signature, ""));
    annotate(node.visibleAnnotations);
    body.reflected.add(node.superName);
    body.reflected.addAll(node.interfaces);
    body.reflected.addAll(orNone(node.permittedSubclasses));
    for (FieldNode field : node.fields) {
      if ((field.access & Opcodes.ACC_SYNTHETIC) == 0) {
        member(field.name, field.access, Objects.requireNonNullElse(field.signature, field.desc));
        value(field.value == null ? "" : field.value);
        annotate(field.visibleAnnotations);
      }
    }
    Map<String, MethodNode> methods = new TreeMap<>();
    for (MethodNode method : node.methods) {
      // An anonymous class's constructor takes whatever happens to be around it.
      boolean implicit = node.outerClass != null && method.name.equals("<init>");
      if ((method.access & Opcodes.ACC_SYNTHETIC) == 0 && !implicit) {
        methods.put(method.name + StableNames.unnumbered(method.desc), method);
      }
    }
    for (MethodNode method : methods.values()) {
      member(method.name, method.access, Objects.requireNonNullElse(method.signature, method.desc));
      value(method.annotationDefault == null ? "" : method.annotationDefault);
      annotate(method.visibleAnnotations);
      if (method.visibleParameterAnnotations != null) {
        for (List<AnnotationNode> ofParameter : method.visibleParameterAnnotations) {
          annotate(ofParameter);
        }
      }
    }
  }

  private void member(String name, int access, String signature) {
    out.name(name).number(access & 0xFFFF).name(StableNames.unnumbered(signature));
    if (!signature.isEmpty()) {
      new SignatureReader(signature)
          .accept(
              new SignatureVisitor(Opcodes.ASM9) {
                @Override
                public void visitClassType(String mentioned) {
                  body.reflected.add(mentioned);
                }
              });
    }
  }

  private void annotate(@Nullable List<AnnotationNode> annotations) {
    value(foreign(annotations));
  }

  /** This library's own annotations say how to memoize, not what the result is. */
  private static List<AnnotationNode> foreign(@Nullable List<AnnotationNode> annotations) {
    List<AnnotationNode> foreign = new ArrayList<>();
    for (AnnotationNode annotation : orNone(annotations)) {
      if (!LoadedClasses.isOfApi(annotation.desc)) {
        foreign.add(annotation);
      }
    }
    return foreign;
  }

  private void value(Object value) {
    if (value instanceof AnnotationNode annotation) {
      out.number('@').name(annotation.desc);
      value(orNone(annotation.values));
    } else if (value instanceof List<?> values) {
      out.number('[').number(values.size());
      for (Object element : values) {
        value(element);
      }
    } else if (value instanceof String[] enumConstant) {
      value(Arrays.asList(enumConstant));
    } else if (value instanceof Type type) {
      out.number('L').name(StableNames.unnumbered(type.getDescriptor()));
      body.reflected.add(type.getInternalName());
    } else if (value instanceof Float || value instanceof Double) {
      // Their text differs between JDKs.
      out.number('D').wide(Double.doubleToLongBits(((Number) value).doubleValue()));
    } else {
      out.number('S').text(value.toString());
    }
  }

  private static <T> List<T> orNone(@Nullable List<T> list) {
    return list == null ? List.of() : list;
  }
}
