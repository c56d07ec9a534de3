package dev.memostore.internal.code;

import dev.memostore.internal.agent.Unobserved;
import dev.memostore.internal.code.classfile.ClassFile;
import dev.memostore.internal.code.classfile.UntrackableException;
import dev.memostore.internal.code.flow.ReceiverFields;
import dev.memostore.internal.code.reach.FollowedCode;
import dev.memostore.internal.code.reach.ReachabilityWalk;
import dev.memostore.internal.code.unit.CodeUnit;
import dev.memostore.internal.reflect.Authorship;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.FieldInsnNode;

/**
 * The fields that the code of a lazy value may read. A fingerprint would tell too many: it has all
 * the getters of a class, and so the inputs of the lazy values beside this one.
 */
public final class RecipeReads {
  static final RecipeReads UNKNOWN = new RecipeReads(ReceiverFields.UNKNOWN, null);

  private final ReceiverFields receivers;

  /** Each after the name of its class; null for all. */
  private final @Nullable Set<String> statics;

  private RecipeReads(ReceiverFields receivers, @Nullable Set<String> statics) {
    this.receivers = receivers;
    this.statics = statics;
  }

  /** The recipe may call the {@code functions}, and meet objects of the {@code types}. */
  @Unobserved
  static RecipeReads of(List<EntryPoint> recipe, List<EntryPoint> functions, List<Class<?>> types) {
    Class<?> home = recipe.get(0).home;
    synchronized (ClassFile.LOCK) {
      try {
        ReachabilityWalk walk =
            new ReachabilityWalk(new FollowedCode(type -> Authorship.isEditable(type, home)));
        Map<CodeUnit, Class<?>> selves = new HashMap<>();
        for (EntryPoint entry : recipe) {
          CodeUnit start = entry.body();
          walk.add(start, true);
          Class<?> self = entry.self();
          if (self != null) {
            selves.put(start, self);
          }
        }
        for (EntryPoint function : functions) {
          walk.add(function.body(), false);
        }
        ReceiverFields receivers = ReceiverFields.follow(walk, selves, types);
        return walk.scope.untrackable == null
            ? new RecipeReads(receivers, staticsReadIn(walk))
            : UNKNOWN;
      } catch (UntrackableException | RuntimeException | LinkageError unreadable) {
        return UNKNOWN;
      }
    }
  }

  private static Set<String> staticsReadIn(ReachabilityWalk walk) {
    Set<String> names = new HashSet<>();
    for (CodeUnit body : walk.bodies.keySet()) {
      for (FieldInsnNode use : body.fields) {
        FollowedCode.ResolvedField field =
            use.getOpcode() == Opcodes.GETSTATIC ? walk.scope.field(use, body.owner) : null;
        if (field != null && !"<clinit>".equals(body.method.name)) {
          names.add(field.file.type.getName() + "." + use.name);
        }
      }
    }
    return names;
  }

  /** Of instance fields, it rules out only those of the object that has the lazy value. */
  public boolean includes(Field field) {
    return Modifier.isStatic(field.getModifiers())
        ? statics == null
            || statics.contains(field.getDeclaringClass().getName() + "." + field.getName())
        : receivers.reads(field);
  }
}
