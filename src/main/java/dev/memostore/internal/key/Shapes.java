package dev.memostore.internal.key;

import dev.memostore.Keyed;
import dev.memostore.MemoScope;
import dev.memostore.internal.code.Lambdas;
import dev.memostore.internal.code.Reach;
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
import org.jspecify.annotations.Nullable;

/** Chooses each class's shape, and holds the small ones. */
final class Shapes {
  private static final ClassValue<Shape> SHAPES =
      new ClassValue<>() {
        @Override
        protected Shape computeValue(Class<?> type) {
          Class<?> written = Hierarchy.written(type);
          try {
            return choose(written);
          } catch (Refusal | LinkageError e) {
            // Asked again for each instance, so that it is refused with its own field path.
            return (value, sink) -> choose(written).write(value, sink);
          }
        }
      };

  private static final ClassValue<ObjectShape> OF_PLUMBING =
      new ClassValue<>() {
        @Override
        protected ObjectShape computeValue(Class<?> type) {
          return new ObjectShape(Hierarchy.written(type));
        }
      };

  private Shapes() {}

  static Shape of(Class<?> type) {
    return SHAPES.get(type);
  }

  /** As {@link #of}, but a function's own object has state even if it is, say, an executor. */
  static Shape ofReceiver(Class<?> type) {
    Shape shape = of(type);
    boolean hasFields =
        shape == Simple.PLUMBING
            && Reach.counts(type)
            && !type.isHidden()
            && !Proxy.isProxyClass(type);
    return hasFields ? OF_PLUMBING.get(type) : shape;
  }

  static boolean isPlumbing(Class<?> type) {
    return KnownTypes.isCounter(type) || of(type) == Simple.PLUMBING;
  }

  /** The decorator that a value is, or is the proxy of. */
  static @Nullable Decorator decoratorOf(Object value) {
    Object candidate = value instanceof Proxy ? Proxy.getInvocationHandler(value) : value;
    return candidate instanceof Decorator decorator ? decorator : null;
  }

  private static Shape choose(Class<?> type) {
    if (type == Pair.class) {
      return Simple.PAIR;
    } else if (type.isArray()) {
      return Simple.ARRAY;
    } else if (Decorator.class.isAssignableFrom(type)) {
      return Simple.DECORATOR;
    } else if (Proxy.isProxyClass(type)) {
      return KnownTypes.isPlumbing(type) ? Simple.PLUMBING : Simple.PROXY;
    } else if (Keyed.class.isAssignableFrom(type) && !Lambdas.isLambda(type)) {
      return Simple.KEYED;
    } else if (Enum.class.isAssignableFrom(type)) {
      return new EnumShape(type);
    } else if (KnownTypes.isPlumbing(type)) {
      return Simple.PLUMBING;
    }
    refuseIfKnown(type);
    if (Lambdas.isLambda(type) || type == SerializedLambda.class) {
      return new LambdaShape();
    } else if (Jdk.owns(type) || Path.class.isAssignableFrom(type)) {
      return new JdkShape(type);
    }
    return new ObjectShape(type);
  }

  private static void refuseIfKnown(Class<?> type) {
    if (MemoScope.class.isAssignableFrom(type)) {
      throw Refusal.only(
          "is the scope of another computation, so what is declared to it would not count for this one",
          "Call MemoStore.scope() or MemoStore.dependsOn inside the function instead.");
    }
    String refused = KnownTypes.refusedAs(type);
    if (refused != null) {
      throw Refusal.ofType(refused);
    }
  }

  /** The shapes that need to remember nothing about a class. */
  private enum Simple implements Shape {
    PAIR,
    ARRAY,
    DECORATOR,
    PROXY,
    KEYED,
    PLUMBING;

    @Override
    public void write(Object value, Sink sink) {
      switch (this) {
        case PAIR -> writePair((Pair) value, sink);
        case ARRAY -> writeArray(value, sink);
        case DECORATOR -> sink.decorator((Decorator) value);
        case PROXY -> writeProxy(value, sink);
        case KEYED -> writeKeyed((Keyed) value, sink);
        case PLUMBING -> sink.out().tag(Tag.LEFT_OUT);
      }
    }
  }

  private static void writePair(Pair pair, Sink sink) {
    sink.out().tag(Tag.PAIR);
    sink.part(".keySet()[*]", pair.key);
    sink.part(pair, pair.value);
  }

  private static void writeArray(Object array, Sink sink) {
    Class<?> component = array.getClass().getComponentType();
    sink.out().tag(Tag.ARRAY).text(ClassNames.of(component));
    if (array instanceof Object[] elements) {
      JdkCollections.inOrder(elements, sink);
    } else {
      NumberArrays.write(array, sink.out());
    }
  }

  private static void writeProxy(Object proxy, Sink sink) {
    InvocationHandler handler = Proxy.getInvocationHandler(proxy);
    if (!(handler instanceof Decorator)) {
      refuseIfKnown(proxy.getClass());
    }
    Class<?>[] interfaces = proxy.getClass().getInterfaces();
    sink.out().tag(Tag.PROXY).count(interfaces.length);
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

  private static void writeKeyed(Keyed keyed, Sink sink) {
    Object key;
    try {
      key = keyed.memoKey();
    } catch (RuntimeException e) {
      throw Refusal.threw("memoKey()", e);
    }
    if (key == keyed) {
      throw Refusal.only(
          "returns itself from memoKey()", "Return the values that identify it instead.");
    }
    sink.changeable();
    sink.type(Hierarchy.written(keyed.getClass()));
    sink.out().tag(Tag.KEYED).text(ClassNames.of(keyed.getClass()));
    sink.part(".memoKey()", key);
  }

  /**
   * An enum constant: its name, its files, and any fields that can be assigned, as a singleton's
   * can.
   */
  private static final class EnumShape implements Shape {
    private final Class<?> type;
    private final byte[] name;
    private final List<Slot> changeable = new ArrayList<>();

    EnumShape(Class<?> type) {
      this.type = type;
      Class<?> declared = type.getSuperclass() == Enum.class ? type : type.getSuperclass();
      name = Encoder.hashing().text(ClassNames.of(declared)).digest();
      for (Class<?> owner = type; owner != Enum.class; owner = owner.getSuperclass()) {
        if (!Jdk.owns(owner) && Access.isOpen(owner)) {
          for (Slot slot : Slot.declaredBy(owner)) {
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
    public void write(Object value, Sink sink) {
      sink.type(type);
      sink.out().tag(Tag.ENUM).raw(name).text(((Enum<?>) value).name());
      for (int i = 0; i < changeable.size(); i++) {
        sink.changeable();
        changeable.get(i).write(value, sink);
      }
    }
  }
}
