package dev.memostore.internal.code.unit;

import dev.memostore.internal.code.classfile.ClassFile;
import java.util.ArrayList;
import java.util.List;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;

/** A method, a statement or a declaration: its hash, and all that it refers to by name. */
public final class CodeUnit {
  /** The class that it is in, whose loader resolves the names. */
  public final Class<?> owner;

  /** The method that it is, or is cut from; an empty one for a declaration. */
  public final MethodNode method;

  /** Covers its lambdas and access bridges, but of {@link #localClasses} only where they occur. */
  public byte[] hash = {};

  /** Each mention of a local or anonymous class, in order. */
  public final List<ClassFile> localClasses = new ArrayList<>(0);

  /** The lambda bodies and access bridges that the hash covers directly. */
  public final List<CodeUnit> inlined = new ArrayList<>(0);

  /** Whether it names a lambda body that the hash cannot cover, since that may lead back here. */
  public boolean hasCyclicLambda;

  public final List<MethodInsnNode> calls = new ArrayList<>();

  /** The calls that its lambdas and method references stand for. */
  public final List<MethodInsnNode> deferredCalls = new ArrayList<>(0);

  public final List<FieldInsnNode> fields = new ArrayList<>(0);

  /** The classes that it instantiates, and the interfaces of its lambdas. */
  public final List<String> created = new ArrayList<>(0);

  /** Classes that it hands to code which may use them by reflection. */
  public final List<String> reflected = new ArrayList<>(0);

  /** Its other class constants. */
  public final List<String> named = new ArrayList<>(0);

  public final List<String> strings = new ArrayList<>(0);

  CodeUnit(Class<?> owner, MethodNode method) {
    this.owner = owner;
    this.method = method;
  }
}
