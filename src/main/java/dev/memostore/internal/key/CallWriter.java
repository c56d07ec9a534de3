package dev.memostore.internal.key;

import dev.memostore.internal.code.Lambdas;
import dev.memostore.internal.dependency.PathNames;
import dev.memostore.internal.key.Signature.Role;
import dev.memostore.internal.key.encoding.ClassNames;
import dev.memostore.internal.key.encoding.KeyEncoder;
import dev.memostore.internal.key.encoding.KeyTag;
import dev.memostore.internal.key.encoding.UnkeyableValueException;
import dev.memostore.internal.key.shape.LambdaShape;
import dev.memostore.internal.key.shape.ObjectShape;
import dev.memostore.internal.key.walk.KeyFunctions;
import dev.memostore.internal.key.walk.KeyScope;
import dev.memostore.internal.key.walk.Outline;
import dev.memostore.internal.key.walk.TreeWalk;
import java.lang.invoke.SerializedLambda;
import java.nio.file.Path;
import java.util.List;
import java.util.NavigableMap;
import org.jspecify.annotations.Nullable;

/**
 * Writes the state and arguments of one function, each as a value of its own. Scalars need no walk,
 * so none is set up until something else is met.
 */
final class CallWriter {
  /** Creates the scope when it is first needed. */
  interface ScopeSource {
    KeyScope scope();
  }

  private final KeyEncoder out;
  private final boolean spareScalars;
  private final ScopeSource source;

  /** Goes before each label: empty, or "in the function f, " for another function in the key. */
  private final String owner;

  private @Nullable TreeWalk walk;

  /** If not null, receives the parts of the values. */
  @Nullable Outline outline;

  /** If not null, receives what each value is called, by the offset where it ends. */
  @Nullable NavigableMap<Integer, String> labels;

  CallWriter(KeyEncoder out, KeyFunctions functions, ScopeSource source, String owner) {
    this.out = out;
    this.spareScalars = functions.spareScalars;
    this.source = source;
    this.owner = owner;
  }

  /** The function's state and its declared outputs. */
  void state(Subject subject) {
    List<@Nullable Object> key = subject.key();
    if (key != null) {
      out.tag(KeyTag.GIVEN_KEY).count(key.size());
      for (int i = 0; i < key.size(); i++) {
        value(UnkeyableValueException.Root.KEY, i, key.get(i), false);
      }
    } else if (subject.hasNoState()) {
      out.tag(KeyTag.NO_STATE);
    } else {
      target(subject);
    }
    List<Path> outputs = subject.outputs();
    out.count(outputs.size());
    for (int i = 0; i < outputs.size(); i++) {
      out.text(PathNames.of(outputs.get(i)));
    }
  }

  void arguments(Signature signature, @Nullable Object[] args) {
    for (int i = 0; i < args.length; i++) {
      Role role = signature.role(i);
      if (role == Role.NOT_KEY) {
        out.tag(KeyTag.LEFT_OUT);
      } else {
        value(UnkeyableValueException.Root.ARGUMENT, i, args[i], role != Role.VALUE);
      }
    }
  }

  private void target(Subject subject) {
    Object target = subject.target();
    if (!Lambdas.isLambda(target.getClass())) {
      receiver(target, subject);
      return;
    }
    SerializedLambda lambda;
    try {
      lambda = LambdaShape.describe(target);
    } catch (UnkeyableValueException refusal) {
      throw new UnkeyableCallException(
          refusal,
          owner + "the target",
          "lambda",
          UnkeyableValueException.Root.STATE,
          subject.signature().home());
    }
    int count = lambda.getCapturedArgCount();
    if (count == 0) {
      subject.signature().statelessTarget = target.getClass();
      out.tag(KeyTag.NO_STATE);
      return;
    }
    out.tag(KeyTag.CAPTURED).count(count);
    int first = Lambdas.capturesThis(lambda) ? 1 : 0;
    if (first == 1) {
      receiver(lambda.getCapturedArg(0), subject);
    }
    for (int i = first; i < count; i++) {
      value(UnkeyableValueException.Root.CAPTURED, i - first, lambda.getCapturedArg(i), false);
    }
  }

  private void receiver(Object receiver, Subject subject) {
    TreeWalk walk = walk();
    if (outline != null) {
      outline.begin("the state", "this");
    }
    try {
      ObjectShape shape = walk.plainShapeOf(receiver);
      if (shape == null) {
        walk.held("", receiver, false);
        label("the state");
      } else {
        if (owner.isEmpty()) {
          walk.scope.self = receiver;
        }
        shape.writeRead(receiver, subject.signature().code(), walk, labels);
      }
    } catch (UnkeyableValueException refusal) {
      throw new UnkeyableCallException(
          refusal,
          owner + "the state",
          "this",
          UnkeyableValueException.Root.STATE,
          subject.signature().home());
    }
  }

  private void value(
      UnkeyableValueException.Root root, int index, @Nullable Object value, boolean byName) {
    if (!spareScalars || !out.scalar(value)) {
      walk(root, index, value, byName);
    }
    if (labels != null) {
      label(root.label(index));
    }
  }

  private void walk(
      UnkeyableValueException.Root root, int index, @Nullable Object value, boolean byName) {
    TreeWalk walk = walk();
    if (outline != null) {
      outline.begin(root.label(index), ClassNames.variableFor(value));
    }
    try {
      if (root == UnkeyableValueException.Root.CAPTURED) {
        walk.held("", value, false);
      } else {
        walk.byName = byName;
        walk.part("", value);
        walk.byName = false;
      }
    } catch (UnkeyableValueException refusal) {
      throw new UnkeyableCallException(
          refusal,
          owner + root.label(index),
          ClassNames.variableFor(value),
          root,
          walk.scope.code.home());
    }
  }

  private void label(String label) {
    if (labels != null) {
      labels.put(out.size(), label);
    }
  }

  private TreeWalk walk() {
    if (walk == null) {
      walk = new TreeWalk(source.scope(), out);
      walk.outline = outline;
    }
    return walk;
  }

  /** A refusal that has been put into words, all but the function's name. */
  static final class UnkeyableCallException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    final String label;

    UnkeyableCallException(
        UnkeyableValueException refusal,
        String label,
        String variable,
        UnkeyableValueException.Root root,
        Class<?> home) {
      super(refusal.describe(label, variable, root, home), refusal.getCause(), false, false);
      this.label = label;
    }
  }
}
