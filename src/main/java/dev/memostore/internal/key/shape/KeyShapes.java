package dev.memostore.internal.key.shape;

import dev.memostore.Keyed;
import dev.memostore.MemoScope;
import dev.memostore.internal.code.Lambdas;
import dev.memostore.internal.code.ReachableCode;
import dev.memostore.internal.key.Decorator;
import dev.memostore.internal.key.Subject;
import dev.memostore.internal.key.encoding.ClassNames;
import dev.memostore.internal.key.encoding.KeyEncoder;
import dev.memostore.internal.key.encoding.KeyShape;
import dev.memostore.internal.key.encoding.KeyTag;
import dev.memostore.internal.key.encoding.MapEntry;
import dev.memostore.internal.key.encoding.MemberAccess;
import dev.memostore.internal.key.encoding.NumberArrays;
import dev.memostore.internal.key.encoding.UnkeyableValueException;
import dev.memostore.internal.key.encoding.ValueSink;
import dev.memostore.internal.key.jdk.JdkCollections;
import dev.memostore.internal.key.jdk.JdkShape;
import dev.memostore.internal.key.jdk.SpecialTypes;
import dev.memostore.internal.library.Language;
import dev.memostore.internal.library.Libraries;
import dev.memostore.internal.library.Library;
import dev.memostore.internal.reflect.Hierarchy;
import dev.memostore.internal.reflect.Jdk;
import java.io.File;
import java.lang.invoke.SerializedLambda;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Chooses each class's shape, and holds the small ones. */
public final class KeyShapes {
  private static final ClassValue<KeyShape> SHAPES =
      new ClassValue<>() {
        @Override
        protected KeyShape computeValue(Class<?> type) {
          Class<?> written = Hierarchy.written(type);
          try {
            return choose(written);
          } catch (UnkeyableValueException | LinkageError e) {
            // Asked again for each instance, so that it is refused with its own field path.
            return (value, sink) -> choose(written).write(value, sink);
          }
        }
      };

  private static final ClassValue<ObjectShape> BY_FIELDS =
      new ClassValue<>() {
        @Override
        protected ObjectShape computeValue(Class<?> type) {
          return new ObjectShape(Hierarchy.written(type));
        }
      };

  private KeyShapes() {}

  public static KeyShape of(Class<?> type) {
    return SHAPES.get(type);
  }

  /** As {@link #of}, but a function's own object has state even if it is, say, an executor. */
  public static KeyShape ofReceiver(Class<?> type) {
    KeyShape shape = of(type);
    boolean hasFields =
        (shape == Simple.PLUMBING || shape == Simple.NEW_PLUMBING)
            && ReachableCode.counts(type)
            && !type.isHidden()
            && !Proxy.isProxyClass(type);
    return hasFields ? BY_FIELDS.get(type) : shape;
  }

  public static boolean isPlumbing(Class<?> type) {
    return SpecialTypes.isCounter(type) || of(type) == Simple.PLUMBING || isNewPlumbing(type);
  }

  /** As {@link SpecialTypes#isNewPlumbing}, but quick. */
  public static boolean isNewPlumbing(Class<?> type) {
    return of(type) == Simple.NEW_PLUMBING;
  }

  /** Null if objects of the class are no handles on a database or server. */
  public static @Nullable HandleShape handleOf(Class<?> type) {
    KeyShape shape = of(type);
    return shape instanceof HandleShape handle
        ? handle
        : shape == Simple.PROXY ? HandleShape.of(type) : null;
  }

  /** The decorator that a value is, or is the proxy of. */
  public static @Nullable Decorator decoratorOf(Object value) {
    Object candidate = value instanceof Proxy ? Proxy.getInvocationHandler(value) : value;
    return candidate instanceof Decorator decorator ? decorator : null;
  }

  private static KeyShape choose(Class<?> type) {
    if (type == MapEntry.class) {
      return Simple.PAIR;
    } else if (type == Library.Client.class) {
      return (client, sink) -> HandleShape.write((Library.Client) client, sink);
    } else if (type.isArray()) {
      return Simple.ARRAY;
    } else if (Decorator.class.isAssignableFrom(type)) {
      return Simple.DECORATOR;
    } else if (Libraries.any(library -> library.isItsSuperclass(type))) {
      return choose(type.getSuperclass());
    }
    Library.Substitution substitution = Libraries.first(library -> library.substitutionOf(type));
    if (substitution != null && HandleShape.of(type) == null && !SpecialTypes.isPlumbing(type)) {
      return (value, sink) -> writeStandIn(substitution, value, sink);
    } else if (Proxy.isProxyClass(type)) {
      return SpecialTypes.isPlumbing(type) ? plumbing(type) : Simple.PROXY;
    } else if (Keyed.class.isAssignableFrom(type) && !Lambdas.isLambda(type)) {
      return Simple.KEYED;
    } else if (Enum.class.isAssignableFrom(type)) {
      return new EnumShape(type);
    } else if (SpecialTypes.isPlumbing(type)) {
      return plumbing(type);
    }
    HandleShape handle = HandleShape.of(type);
    if (handle != null) {
      return handle;
    }
    refuseIfKnown(type);
    Library.View view = Libraries.first(library -> library.keyOf(type));
    if (view != null) {
      return (value, sink) -> writeView(view, value, sink);
    }
    if (Lambdas.isLambda(type) || type == SerializedLambda.class) {
      return new LambdaShape();
    } else if (Jdk.owns(type) || Path.class.isAssignableFrom(type)) {
      return new JdkShape(type);
    }
    Language.LazyCell lazy = Libraries.ofLanguage(language -> language.cellOf(type));
    KeyShape byFields = new ObjectShape(type);
    if (lazy == null) {
      return byFields;
    }
    KeyShape byRecipe = LazyRecipe.shapeOf(lazy, byFields);
    return (cell, sink) -> (sink.takesFormerContent() ? byFields : byRecipe).write(cell, sink);
  }

  private static KeyShape plumbing(Class<?> type) {
    return SpecialTypes.isNewPlumbing(type) ? Simple.NEW_PLUMBING : Simple.PLUMBING;
  }

  private static void refuseIfKnown(Class<?> type) {
    if (MemoScope.class.isAssignableFrom(type)) {
      throw UnkeyableValueException.only(
          "is the scope of another computation, so what is declared to it would not count for this one",
          "Call MemoStore.scope() or MemoStore.dependsOn inside the function instead.");
    }
    String refused = SpecialTypes.refusedAs(type);
    if (refused != null) {
      String fix = Libraries.first(library -> library.fixFor(refused));
      throw fix == null
          ? UnkeyableValueException.ofType(refused)
          : UnkeyableValueException.only("is a " + refused + ", whose data cannot be seen", fix);
    }
  }

  /** The shapes that need to remember nothing about a class. */
  private enum Simple implements KeyShape {
    PAIR,
    ARRAY,
    DECORATOR,
    PROXY,
    KEYED,
    PLUMBING,
    NEW_PLUMBING;

    @Override
    public void write(Object value, ValueSink sink) {
      switch (this) {
        case PAIR -> writePair((MapEntry) value, sink);
        case ARRAY -> writeArray(value, sink);
        case DECORATOR -> sink.decorator((Decorator) value);
        case PROXY -> writeProxy(value, sink);
        case KEYED -> writeKeyed((Keyed) value, sink);
        case PLUMBING -> sink.out().tag(KeyTag.LEFT_OUT);
        case NEW_PLUMBING -> writeNewPlumbing(value, sink);
      }
    }
  }

  private static void writeNewPlumbing(Object value, ValueSink sink) {
    if (!sink.takesFormerContent()) {
      sink.out().tag(KeyTag.LEFT_OUT);
    } else if (value instanceof Proxy) {
      writeProxy(value, sink);
    } else {
      BY_FIELDS.get(value.getClass()).write(value, sink);
    }
  }

  private static void writePair(MapEntry pair, ValueSink sink) {
    sink.out().tag(KeyTag.PAIR);
    sink.part(".keySet()[*]", pair.key);
    sink.part(pair, pair.value);
  }

  private static void writeArray(Object array, ValueSink sink) {
    Class<?> component = array.getClass().getComponentType();
    sink.out().tag(KeyTag.ARRAY).text(ClassNames.of(component));
    if (array instanceof Object[] elements) {
      JdkCollections.inOrder(elements, sink);
    } else {
      NumberArrays.write(array, sink.out());
    }
  }

  private static void writeProxy(Object proxy, ValueSink sink) {
    InvocationHandler handler = Proxy.getInvocationHandler(proxy);
    if (!(handler instanceof Decorator)) {
      HandleShape handle = HandleShape.of(proxy.getClass());
      if (handle != null) {
        handle.write(proxy, sink);
        return;
      }
      refuseIfKnown(proxy.getClass());
    }
    Class<?>[] interfaces = proxy.getClass().getInterfaces();
    sink.out().tag(KeyTag.PROXY).count(interfaces.length);
    for (Class<?> implemented : interfaces) {
      sink.out().text(ClassNames.of(implemented));
    }
    if (handler instanceof Decorator wrapper && !(wrapper.behind() instanceof Subject)) {
      sink.wrapped(wrapper.behind(), interfaces);
    } else {
      for (Class<?> implemented : interfaces) {
        sink.type(implemented);
      }
      sink.part("", handler);
    }
  }

  private static void writeView(Library.View view, Object value, ValueSink sink) {
    Object content;
    try {
      content = view.contentOf(value);
    } catch (ReflectiveOperationException e) {
      throw UnkeyableValueException.threw("reading it", e);
    }
    if (content == value || (view instanceof Library.Excerpt && sink.takesFormerContent())) {
      BY_FIELDS.get(value.getClass()).write(value, sink);
      return;
    }
    sink.hasNoFormerKey();
    sink.type(value.getClass());
    sink.out().tag(KeyTag.VIEW).text(ClassNames.of(value.getClass()));
    sink.part("", content);
  }

  private static void writeStandIn(
      Library.Substitution substitution, Object value, ValueSink sink) {
    sink.hasNoFormerKey();
    Library.StandIn standIn;
    try {
      standIn = substitution.of(value);
    } catch (ReflectiveOperationException e) {
      throw UnkeyableValueException.threw(
          "reading it", Objects.requireNonNullElse(e.getCause(), e));
    }
    sink.changeable();
    standIn.code().forEach(sink::wholeType);
    sink.part("", standIn.content());
  }

  private static void writeKeyed(Keyed keyed, ValueSink sink) {
    Object key;
    try {
      key = keyed.memoKey();
    } catch (RuntimeException e) {
      throw UnkeyableValueException.threw("memoKey()", e);
    }
    if (key == keyed) {
      throw UnkeyableValueException.only(
          "returns itself from memoKey()", "Return the values that identify it instead.");
    }
    sink.changeable();
    sink.type(Hierarchy.written(keyed.getClass()));
    sink.out().tag(KeyTag.KEYED).text(ClassNames.of(keyed.getClass()));
    sink.part(".memoKey()", key);
  }

  /**
   * An enum constant: its name, its files, and any fields that can be assigned, as a singleton's
   * can.
   */
  private static final class EnumShape implements KeyShape {
    private final Class<?> type;
    private final byte[] name;
    private final List<KeyedField> changeable = new ArrayList<>();

    EnumShape(Class<?> type) {
      this.type = type;
      Class<?> declared = type.getSuperclass() == Enum.class ? type : type.getSuperclass();
      name = KeyEncoder.hashing().text(ClassNames.of(declared)).digest();
      for (Class<?> owner = type; owner != Enum.class; owner = owner.getSuperclass()) {
        if (!Jdk.owns(owner) && MemberAccess.isOpen(owner)) {
          for (KeyedField slot : KeyedField.declaredBy(owner)) {
            Class<?> held = slot.field().getType();
            if (!Modifier.isFinal(slot.field().getModifiers())
                || held == Path.class
                || held == File.class) {
              changeable.add(slot);
            }
          }
        }
      }
    }

    @Override
    public void write(Object value, ValueSink sink) {
      sink.type(type);
      sink.out().tag(KeyTag.ENUM).raw(name).text(((Enum<?>) value).name());
      for (int i = 0; i < changeable.size(); i++) {
        sink.changeable();
        changeable.get(i).write(value, sink);
      }
    }
  }
}
