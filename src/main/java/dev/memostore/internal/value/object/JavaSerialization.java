package dev.memostore.internal.value.object;

import dev.memostore.internal.reflect.Jdk;
import dev.memostore.internal.value.format.RefusedValueException;
import dev.memostore.internal.value.format.ValueReader;
import dev.memostore.internal.value.format.ValueWriter;
import dev.memostore.internal.value.jdk.ClassFormat;
import java.io.Externalizable;
import java.io.IOException;
import java.io.InputStream;
import java.io.ObjectInput;
import java.io.ObjectInputStream;
import java.io.ObjectOutput;
import java.io.ObjectOutputStream;
import java.io.ObjectStreamClass;
import java.io.OutputStream;
import java.lang.reflect.Field;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Java serialization of single objects. The stream sees only the object that has the hooks: each
 * object that it refers to becomes a {@link Handover}, inside which our own format resumes. So its
 * members need not be {@code Serializable}, and keep their identity and their users' serializers.
 *
 * <p>One stream serves all hooked objects at the same nesting level, and describes each class once.
 * Levels do not share one, because a cycle would then meet a handover that is still being read.
 */
public final class JavaSerialization {
  private JavaSerialization() {}

  /** Its class descriptor is left out, so that the format does not depend on its name. */
  public static final class Handover implements Externalizable {
    private static final long serialVersionUID = 1;

    private transient @Nullable Object part;

    public Handover() {}

    @Override
    public void writeExternal(ObjectOutput out) throws IOException {
      ((Out) out).handOver(part);
    }

    @Override
    public void readExternal(ObjectInput in) throws IOException, ClassNotFoundException {
      part = ((In) in).takeOver();
    }
  }

  public static final class Out extends ObjectOutputStream {
    private final ValueWriter writer;
    private @Nullable Object root;
    private boolean announce;

    public Out(ValueWriter writer) throws IOException {
      super(
          new OutputStream() {
            @Override
            public void write(int b) {
              writer.out().writeByte(b);
            }

            @Override
            public void write(byte[] bytes, int offset, int length) {
              writer.out().writeBytes(bytes, offset, length);
            }
          });
      this.writer = writer;
      enableReplaceObject(true);
    }

    public void writeRoot(Object value, boolean announceEarly) throws IOException {
      root = null;
      announce = announceEarly;
      writeObject(value);
      drain();
    }

    @Override
    protected Object replaceObject(Object object) {
      if (root == null) {
        root = object;
        return object;
      }
      Handover handover = new Handover();
      handover.part = object;
      return handover;
    }

    /** The first handover refers back to the root: the only way to get at it before it is done. */
    private void handOver(@Nullable Object part) throws IOException {
      boolean first = announce;
      announce = false;
      writeObject(first ? root : null);
      drain();
      try {
        writer.write(part);
      } catch (RefusedValueException refusal) {
        throw refusal.at(stepTo(part));
      }
    }

    @SuppressWarnings("ReferenceEquality") // It looks for this very object.
    private String stepTo(@Nullable Object part) {
      for (Field field : InstanceFields.of(Objects.requireNonNull(root).getClass())) {
        if (field.trySetAccessible() && new StoredField(field).get(root) == part) {
          return "." + field.getName();
        }
      }
      return "";
    }

    @Override
    protected void writeStreamHeader() {}

    @Override
    protected void writeClassDescriptor(ObjectStreamClass descriptor) throws IOException {
      boolean handover = descriptor.forClass() == Handover.class;
      writeBoolean(handover);
      if (!handover) {
        writer.requireLoadable(descriptor.forClass());
        super.writeClassDescriptor(descriptor);
      }
    }
  }

  public static final class In extends ObjectInputStream {
    private final ValueReader reader;
    private boolean watchHashes;
    private @Nullable Object root;

    public In(ValueReader reader) throws IOException {
      super(
          new InputStream() {
            @Override
            public int read() {
              return reader.in().read();
            }

            @Override
            public int read(byte[] bytes, int offset, int length) {
              return reader.in().read(bytes, offset, length);
            }
          });
      this.reader = reader;
      enableResolveObject(true);
    }

    public @Nullable Object readRoot(boolean watchHashes)
        throws IOException, ClassNotFoundException {
      this.watchHashes = watchHashes;
      root = null;
      return readObject();
    }

    private @Nullable Object takeOver() throws IOException, ClassNotFoundException {
      Object announced = readObject();
      if (announced != null) {
        root = announced;
        reader.announce(announced);
      }
      Object part = reader.read();
      if (watchHashes && reader.cycles().seen() && part != null && !Jdk.owns(part.getClass())) {
        reader.cycles().watchHash(root == null ? part : root, part);
      }
      return part;
    }

    @Override
    protected @Nullable Object resolveObject(Object object) {
      return object instanceof Handover handover ? handover.part : object;
    }

    @Override
    protected void readStreamHeader() {}

    @Override
    protected ObjectStreamClass readClassDescriptor() throws IOException, ClassNotFoundException {
      return readBoolean() ? ObjectStreamClass.lookup(Handover.class) : super.readClassDescriptor();
    }

    @Override
    protected Class<?> resolveClass(ObjectStreamClass descriptor) throws ClassNotFoundException {
      Class<?> known = descriptor.forClass();
      return known != null ? known : ClassFormat.load(descriptor.getName(), reader.loader());
    }
  }
}
