package dev.memostore.internal.code.reach;

import dev.memostore.NotKey;
import dev.memostore.internal.agent.Unobserved;
import dev.memostore.internal.code.classfile.ClassFile;
import dev.memostore.internal.code.classfile.ClassOrigin;
import dev.memostore.internal.code.classfile.LoadedClasses;
import dev.memostore.internal.code.classfile.Rebuilds;
import dev.memostore.internal.code.classfile.UntrackableException;
import dev.memostore.internal.reflect.ClassBytes;
import dev.memostore.internal.reflect.PlainLambdas;
import java.io.IOException;
import java.io.Serializable;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * What can invalidate a fingerprint after it is taken, and so is checked on every call: a resource
 * in a directory, a class that JShell or a debugger can redefine, and a static field that can be
 * given a plain lambda, which does not tell what code it is. Most functions have none of these.
 */
public final class CodeChangeMonitor {
  private final Map<Path, Instant> files = new HashMap<>();
  private final Map<Field, String> expectedLambdas = new HashMap<>();
  private final Map<Class<?>, byte[]> snippets = new HashMap<>();
  private boolean hasAny;
  private volatile @Nullable UntrackedCode latest;

  void addFile(Path file) {
    hasAny = true;
    files.put(file, changeTime(file));
  }

  public void addClass(Class<?> type) {
    if (ClassFile.isFromJshell(type)) {
      hasAny = true;
      snippets.put(type, bytecode(type));
    }
    Path file = Rebuilds.MAY_HOT_SWAP ? ClassOrigin.of(type).looseFile(type) : null;
    if (file != null) {
      addFile(file);
    }
  }

  /** {@code host} is the class of the one lambda that the field is known to get, if any. */
  void addSetting(Field field, @Nullable Class<?> host) {
    // A Runnable is a hook: it takes nothing and returns nothing.
    if (field.getType().isInterface()
        && field.getType() != Runnable.class
        && !Modifier.isFinal(field.getModifiers())
        && !field.isAnnotationPresent(NotKey.class)
        && field.trySetAccessible()) {
      hasAny = true;
      expectedLambdas.put(field, host == null ? "" : host.getName() + "$$Lambda");
    }
  }

  public @Nullable UntrackedCode untracked() {
    return hasAny ? look() : null;
  }

  @Unobserved
  private @Nullable UntrackedCode look() {
    List<Object> evidence = new ArrayList<>(0);
    UntrackableException cause = null;
    for (Map.Entry<Path, Instant> file : files.entrySet()) {
      Instant changed = changeTime(file.getKey());
      if (!changed.equals(file.getValue())) {
        evidence.add(changed);
        cause = UntrackableException.rebuilt(file.getKey());
      }
    }
    for (Map.Entry<Field, String> expected : expectedLambdas.entrySet()) {
      Field field = expected.getKey();
      Object value = valueOf(field);
      if (value != null && isUnknownLambda(value, expected.getValue())) {
        evidence.add(List.of(field, value));
        String name = field.getDeclaringClass().getSimpleName() + "." + field.getName();
        cause =
            UntrackableException.plainLambda(
                "The static field " + name, field.getType(), value.getClass().getNestHost());
      }
    }
    for (Map.Entry<Class<?>, byte[]> snippet : snippets.entrySet()) {
      if (!Arrays.equals(snippet.getValue(), bytecode(snippet.getKey()))) {
        evidence.add(new Object()); // what it calls now is unknown, so no digest stands any more
        cause = UntrackableException.unreadable("this snippet", "JShell has redefined it");
      }
    }
    if (cause == null) {
      return null;
    }
    UntrackedCode untracked = latest;
    if (untracked == null || !untracked.evidence.equals(evidence)) {
      untracked = new UntrackedCode(cause, evidence);
      latest = untracked;
    }
    return untracked;
  }

  private static boolean isUnknownLambda(Object value, String expectedPrefix) {
    return value.getClass().isHidden()
        && !(value instanceof Serializable)
        && !(PlainLambdas.isKnown(value.getClass()) && LoadedClasses.counts(value.getClass()))
        && (expectedPrefix.isEmpty() || !value.getClass().getName().startsWith(expectedPrefix));
  }

  private static byte[] bytecode(Class<?> type) {
    try {
      return Objects.requireNonNullElse(ClassBytes.of(type), new byte[0]);
    } catch (IOException gone) {
      return new byte[0];
    }
  }

  private static Instant changeTime(Path file) {
    try {
      return Rebuilds.changeTime(file);
    } catch (IOException gone) {
      return Instant.MIN;
    }
  }

  private static @Nullable Object valueOf(Field field) {
    try {
      return field.get(null);
    } catch (IllegalAccessException | LinkageError unreadableForTheFunctionToo) {
      return null;
    }
  }
}
