package dev.memostore.internal.key;

import dev.memostore.MemoException;
import dev.memostore.internal.agent.Unobserved;
import dev.memostore.internal.dependency.FileDigests;
import dev.memostore.internal.entry.Key;
import dev.memostore.internal.key.Signature.Role;
import dev.memostore.internal.key.encoding.KeyEncoder;
import dev.memostore.internal.key.encoding.KeyTag;
import dev.memostore.internal.key.encoding.UnkeyableValueException;
import dev.memostore.internal.key.statics.SettingReading;
import dev.memostore.internal.key.walk.FormerKeyWalk;
import dev.memostore.internal.key.walk.KeyFunctions;
import dev.memostore.internal.key.walk.Outline;
import java.io.File;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Makes the keys of one store's calls. Thread-safe and re-entrant. */
public final class KeyMaker {
  private final KeyFunctions functions;
  private final FileDigests files;

  /** A key function covers the subtypes of its type too, and the most specific one applies. */
  public KeyMaker(
      Map<Class<?>, Function<Object, @Nullable Object>> keyFunctions, FileDigests files) {
    this.functions = new KeyFunctions(keyFunctions);
    this.files = files;
  }

  /**
   * The key of a call.
   *
   * @throws MemoException if any part of it cannot be keyed
   */
  public CallKey key(Subject subject, @Nullable Object[] args) {
    boolean plain = subject.hasNoState() && subject.outputs().isEmpty() && functions.spareScalars;
    CallKey key = plain ? ofScalars(subject.signature(), args) : null;
    if (key == null) {
      key = ofAnything(subject, args);
      if (plain && key.immutable && key.resolved.isRepeatable()) {
        subject.signature().plainCall = key;
      }
    } else if (!subject.signature().formerSettings.isEmpty()) {
      offerFormerKey(key, new FormerKeyWalk(), subject, args);
    }
    return key;
  }

  /** A shortcut for the calls whose hits must be quickest. Null if it does not apply. */
  private @Nullable CallKey ofScalars(Signature signature, @Nullable Object[] args) {
    CallKey model = signature.plainCall;
    if (model == null || model.resolved.functions != functions) {
      return null;
    }
    KeyEncoder out = KeyEncoder.keeping(model.length()).tag(KeyTag.NO_STATE).count(0);
    for (int i = 0; i < args.length; i++) {
      Role role = signature.role(i);
      if (role == Role.NOT_KEY) {
        out.tag(KeyTag.LEFT_OUT);
      } else if (role == Role.OUTPUT || !out.scalar(args[i])) {
        return null;
      }
    }
    return model.resolved.holds()
        ? new CallKey(
            signature.identity(), out.finish(), model.resolved, List.of(), List.of(), true)
        : null;
  }

  @Unobserved
  private CallKey ofAnything(Subject subject, @Nullable Object[] args) {
    try {
      KeyBuilder builder = builder(subject, args);
      Outline outline = subject.signature().outlines.next();
      builder.outline = outline;
      CallKey key = builder.build(args, null);
      if (builder.former.hasLeftOut() || !subject.signature().formerSettings.isEmpty()) {
        offerFormerKey(key, builder.former, subject, args);
      }
      if (outline != null && !key.immutable) {
        subject.signature().outlines.put(key, outline);
      }
      return key;
    } catch (CallWriter.UnkeyableCallException e) {
      String name = subject.signature().name();
      throw new MemoException(
          "Cannot build a key for " + name + ": " + e.getMessage(), e.getCause());
    }
  }

  /**
   * The second look, after computing. Null if the key and its files are untouched. Never throws.
   */
  @Unobserved
  public @Nullable KeyChange changeSince(CallKey before, Subject subject, @Nullable Object[] args) {
    before.resolved.tolerant.forEach(SettingReading::acceptOwnChanges);
    return compare(before, subject, args, before.resolved.tolerant, true);
  }

  /**
   * Null if the call still has the key {@code before}, and otherwise what differs, such as
   * "argument 1" or "the file in.csv". Never throws.
   */
  public @Nullable String differenceFrom(CallKey before, Subject subject, @Nullable Object[] args) {
    KeyChange change = compare(before, subject, args, List.of(), false);
    return change == null ? null : change.what();
  }

  private @Nullable KeyChange compare(
      CallKey before,
      Subject subject,
      @Nullable Object[] args,
      List<SettingReading> pinned,
      boolean heedsUndone) {
    try {
      if (before.immutable && before.resolved.holds()) {
        return null;
      }
      KeyBuilder builder = builder(subject, args);
      builder.pinned = pinned;
      builder.deferred = heedsUndone ? before.deferred() : null;
      CallKey now = builder.build(args, null);
      KeyChange undone = heedsUndone ? KeyChange.undoneBetween(before, now, files) : null;
      if (undone != null || now.equals(before)) {
        return undone;
      }
      builder = builder(subject, args);
      builder.pinned = pinned;
      builder.deferred = heedsUndone ? before.deferred() : null;
      Outline outline = new Outline();
      builder.outline = outline;
      NavigableMap<Integer, String> labels = new TreeMap<>();
      return KeyChange.between(
          before, builder.build(args, labels), labels, outline, subject.signature(), files);
    } catch (CallWriter.UnkeyableCallException e) {
      return KeyChange.ofValue(e.label);
    } catch (RuntimeException | Error e) {
      return KeyChange.ofValue(
          "something that can no longer be keyed (" + e.getClass().getName() + ")");
    }
  }

  private void offerFormerKey(
      CallKey key, FormerKeyWalk walk, Subject subject, @Nullable Object[] args) {
    if (!subject.signature().hasNoFormerKeys) {
      key.former = () -> formerKey(key, walk, subject, args);
    }
  }

  @Unobserved
  private @Nullable Key formerKey(
      CallKey present, FormerKeyWalk walk, Subject subject, @Nullable Object[] args) {
    try {
      KeyBuilder builder = builder(subject, args);
      builder.former = walk.again(present.inputs());
      CallKey former = builder.build(args, null);
      boolean serves =
          former.untracked() == null
              && former.resolved.covers(present.resolved, subject.signature().formerSettings);
      return serves && !former.equals(present) ? former.key() : null;
    } catch (RuntimeException thenItHadNone) {
      subject.signature().hasNoFormerKeys = true;
      return null;
    }
  }

  private KeyBuilder builder(Subject subject, @Nullable Object[] args) {
    return new KeyBuilder(subject, outputsOf(subject, args), functions, files);
  }

  private static List<Path> outputsOf(Subject subject, @Nullable Object[] args) {
    List<Path> outputs = subject.outputs();
    for (int i = 0; i < args.length; i++) {
      if (subject.signature().role(i) == Role.OUTPUT) {
        outputs = new ArrayList<>(outputs);
        addOutputs(args[i], i, outputs, true);
      }
    }
    return outputs;
  }

  private static void addOutputs(@Nullable Object value, int index, List<Path> to, boolean whole) {
    if (value instanceof Path path) {
      to.add(path);
    } else if (value instanceof File file) {
      try {
        to.add(file.toPath());
      } catch (InvalidPathException e) {
        throw badOutput(
            index, UnkeyableValueException.only("is not a valid path", e.getReason() + "."));
      }
    } else if (whole && (value instanceof Collection<?> || value instanceof Object[])) {
      for (Object one : value instanceof Collection<?> many ? many.toArray() : (Object[]) value) {
        addOutputs(one, index, to, false);
      }
    } else if (value != null) {
      throw badOutput(
          index,
          UnkeyableValueException.only(
              "is marked @Output but holds a " + value.getClass().getTypeName(),
              "Pass a Path or File, or an array or collection of them."));
    }
  }

  private static RuntimeException badOutput(int index, UnkeyableValueException refusal) {
    UnkeyableValueException.Root root = UnkeyableValueException.Root.ARGUMENT;
    return new CallWriter.UnkeyableCallException(
        refusal, root.label(index), "", root, Object.class);
  }
}
