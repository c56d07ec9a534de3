package dev.memostore.internal.value;

import static dev.memostore.internal.value.RoundTrip.CODEC;
import static dev.memostore.internal.value.RoundTrip.LOADER;
import static dev.memostore.internal.value.RoundTrip.bytes;
import static dev.memostore.internal.value.RoundTrip.copy;
import static dev.memostore.internal.value.RoundTrip.read;
import static dev.memostore.internal.value.RoundTrip.refusal;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.Externalizable;
import java.io.IOException;
import java.io.ObjectInput;
import java.io.ObjectInputStream;
import java.io.ObjectOutput;
import java.io.ObjectOutputStream;
import java.io.PrintWriter;
import java.io.Serializable;
import java.io.StringWriter;
import java.util.AbstractList;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;

/** Users' own classes: fields, hooks, identity. */
@SuppressWarnings("serial")
class OwnClassesTest {
  static class Base {
    private final String name;

    Base(String name) {
      this.name = name;
    }

    String baseName() {
      return name;
    }
  }

  static final class Derived extends Base {
    final String name;
    final transient int[] index;

    Derived(String inherited, String own, int[] index) {
      super(inherited);
      this.name = own;
      this.index = index;
    }

    final class Inner {
      String outerName() {
        return name;
      }
    }
  }

  @Test
  void fieldsThatAreFinalHiddenOrTransientNeedNoConstructor() {
    Derived original = new Derived("base", "own", new int[] {7});
    Derived copy = copy(original);
    assertThat(copy.baseName()).isEqualTo("base");
    assertThat(copy.name).isEqualTo("own");
    assertThat(copy.index).containsExactly(7);
    assertThat(copy(original.new Inner()).outerName()).isEqualTo("own");
  }

  static final class Tagged extends ArrayList<Samples.Item> {
    String tag;
    transient Base note;
  }

  static final class Lru extends LinkedHashMap<Integer, Integer> {
    final int limit;

    Lru(int limit) {
      super(16, 0.75f, true);
      this.limit = limit;
    }

    @Override
    protected boolean removeEldestEntry(Map.Entry<Integer, Integer> eldest) {
      return size() > limit;
    }
  }

  @Test
  void subclassesOfJdkCollectionsKeepContentFieldsAndBehaviour() {
    Tagged tagged = new Tagged();
    tagged.add(new Samples.Item("a"));
    tagged.tag = "tag";
    tagged.note = new Base("note");
    Tagged copy = copy(tagged);
    assertThat(copy).containsExactly(new Samples.Item("a"));
    assertThat(copy.tag).isEqualTo("tag");
    assertThat(copy.note.baseName()).isEqualTo("note");

    Lru lru = new Lru(2);
    lru.put(1, 1);
    lru.put(2, 2);
    Lru cache = copy(lru);
    cache.put(3, cache.get(1));
    assertThat(cache.keySet()).containsExactly(1, 3);
  }

  @Test
  @SuppressWarnings("DoubleBraceInitialization")
  void anonymousCollectionsKeepWhatTheyCapture() {
    int size = "abc".length();
    List<Integer> squares =
        new AbstractList<>() {
          @Override
          public Integer get(int i) {
            return i * i;
          }

          @Override
          public int size() {
            return size;
          }
        };
    Map<String, Integer> braces =
        new HashMap<>() {
          {
            put("a", size);
          }
        };
    assertThat(copy(squares)).containsExactly(0, 1, 4);
    assertThat(copy(braces)).isEqualTo(Map.of("a", 3)).hasSameClassAs(braces);
  }

  record Overridden(int x) {
    @Override
    public int x() {
      return x + 1;
    }
  }

  @SuppressWarnings("ArrayRecordComponent") // Users write these too.
  record Copying(double[][] rows, Deque<Base> queue) {
    Copying {
      rows = rows.clone();
      queue = new ArrayDeque<>(queue);
    }
  }

  record Scaling(int cents) {
    Scaling {
      cents *= 100;
    }
  }

  @Test
  void aRecordKeepsItsFieldsWhateverItsAccessorsAndConstructorDo() {
    assertThat(copy(new Overridden(1))).isEqualTo(new Overridden(1));
    Copying copy =
        copy(new Copying(new double[][] {{1}}, new ArrayDeque<>(List.of(new Base("a")))));
    assertThat(copy.rows[0]).containsExactly(1);
    assertThat(copy.queue.element().baseName()).isEqualTo("a");
    assertThat(refusal(List.of(new Scaling(1))))
        .isEqualTo(
            "result[0] is a "
                + Scaling.class.getName()
                + " whose constructor changes cents each time it runs."
                + " Move that step to a factory method, or register a serializer for Scaling.");
  }

  static class Plain {
    int inherited;
  }

  static final class Hooked extends Plain implements Serializable {
    Base member;
    transient Base written;
    transient Thread ignored;
    transient boolean restored;

    private void writeObject(ObjectOutputStream out) throws IOException {
      out.defaultWriteObject();
      out.writeUTF("before");
      out.writeObject(written);
      out.writeInt(7);
    }

    private void readObject(ObjectInputStream in) throws IOException, ClassNotFoundException {
      in.defaultReadObject();
      String before = in.readUTF();
      written = (Base) in.readObject();
      restored = before.equals("before") && in.readInt() == 7;
    }
  }

  @Test
  void hooksRunAndTheirMembersNeedNotBeSerializable() {
    Hooked hooked = new Hooked();
    hooked.inherited = 3;
    hooked.member = new Base("shared");
    hooked.written = hooked.member;
    hooked.ignored = Thread.currentThread();
    List<Object> copies = copy(List.of(hooked, hooked.member, hooked));
    Hooked copy = (Hooked) copies.get(0);
    assertThat(copy.restored).isTrue();
    assertThat(copy.ignored).isNull();
    assertThat(copy.inherited).isEqualTo(3);
    assertThat(copy.written).isSameAs(copy.member).isSameAs(copies.get(1));
    assertThat(copies.get(2)).isSameAs(copy);
  }

  public static class External implements Externalizable {
    Base member;

    public External() {}

    @Override
    public void writeExternal(ObjectOutput out) throws IOException {
      out.writeObject(member);
    }

    @Override
    public void readExternal(ObjectInput in) throws IOException, ClassNotFoundException {
      member = (Base) in.readObject();
    }
  }

  public static final class Extended extends External {
    int forgotten;

    public Extended() {}
  }

  static final class Unbuildable extends External {
    Unbuildable(Base member) {
      this.member = member;
    }
  }

  @Test
  void externalizableIsHonoured() {
    Extended original = new Extended();
    original.member = new Base("a");
    original.forgotten = 4;
    Extended copy = copy(original);
    assertThat(copy.member.baseName()).isEqualTo("a");
    assertThat(copy.forgotten).isEqualTo(4);
    assertThat(refusal(new Unbuildable(null)))
        .contains("no valid constructor")
        .endsWith("Register a serializer for Unbuildable.");
  }

  static final class Interned implements Serializable {
    static final Map<String, Interned> ALL = new ConcurrentHashMap<>();
    final String name;
    final Thread unstorable = Thread.currentThread();

    Interned(String name) {
      this.name = name;
    }

    private Object writeReplace() {
      return new Name(name);
    }
  }

  record Name(String name) implements Serializable {
    private Object readResolve() {
      return Interned.ALL.computeIfAbsent(name, Interned::new);
    }
  }

  @Test
  void writeReplaceAndReadResolveAreHonoured() {
    Interned one = Interned.ALL.computeIfAbsent("one", Interned::new);
    assertThat(copy(one)).isSameAs(one);
    assertThat(copy(new AtomicReference<>(one)).get()).isSameAs(one);
  }

  static final class Failure extends Exception {
    final Base detail;

    Failure(Base detail, Throwable cause) {
      super("failed", cause);
      this.detail = detail;
    }
  }

  @Test
  void anExceptionKeepsMessageCauseTraceAndFields() {
    Throwable helpful =
        org.assertj.core.api.Assertions.catchThrowable(() -> new Hooked().member.baseName());
    Failure failure = new Failure(new Base("a"), helpful);
    failure.addSuppressed(new IOException("too"));
    Failure copy = copy(failure);
    assertThat(copy.detail.baseName()).isEqualTo("a");
    assertThat(copy.getCause().getMessage()).contains("member").isEqualTo(helpful.getMessage());
    assertThat(trace(copy)).isEqualTo(trace(failure));
  }

  private static String trace(Throwable failure) {
    StringWriter text = new StringWriter();
    failure.printStackTrace(new PrintWriter(text));
    return text.toString();
  }

  @Test
  void serializableLambdasKeepWhatTheyCapture() {
    Base captured = new Base("a");
    Supplier<String> lambda = (Supplier<String> & Serializable) () -> captured.baseName() + "!";
    assertThat(copy(lambda).get()).isEqualTo("a!");
    TreeSet<String> byLength =
        new TreeSet<>(
            Comparator.comparing((Function<String, Integer> & Serializable) String::length)
                .reversed());
    byLength.addAll(List.of("a", "ccc"));
    TreeSet<String> copy = copy(byLength);
    copy.add("bb");
    assertThat(copy).containsExactly("ccc", "bb", "a");
    assertThat(copy(new PriorityQueue<>(byLength)).peek()).isEqualTo("ccc");
  }

  interface Figure {
    Figure NONE = new Circle(0);
  }

  record Circle(int radius) implements Figure {}

  static final class Lazy {
    static final class Holder {
      static final Lazy INSTANCE = new Lazy();
    }
  }

  static final class Cell {
    static final Object EMPTY = new Object();
    static final Cell SHARED = new Cell();
    Object content = EMPTY;
    final Object lock = new Object();
  }

  enum Operation {
    NEGATE {
      @Override
      public String toString() {
        return "-";
      }
    }
  }

  @Test
  void singletonsSentinelsAndEnumConstantsStayTheSameObject() {
    for (Object one : List.of(Figure.NONE, Lazy.Holder.INSTANCE, Operation.NEGATE, Cell.SHARED)) {
      assertThat(copy(one)).isSameAs(one);
    }
    assertThat(copy(new Circle(0))).isNotSameAs(Figure.NONE);
    Cell cell = new Cell();
    assertThat(copy(cell).content).isSameAs(Cell.EMPTY);
    assertThat(copy(cell).lock).isNotNull().isNotSameAs(cell.lock);
  }

  static final class Tally {
    static final Tally TOTAL = new Tally();
    int count;
  }

  @Test
  void aSingletonWhoseContentHasChangedIsAMiss() {
    byte[] bytes = bytes(Tally.TOTAL);
    Tally.TOTAL.count++;
    assertThatThrownBy(() -> read(CODEC, bytes, LOADER))
        .isInstanceOf(IOException.class)
        .hasMessageEndingWith("Tally.TOTAL, which has changed.");
  }

  @Test
  void sharedPartsStaySharedAndAreWrittenOnce() {
    Object value = new int[1];
    for (int i = 0; i < 200; i++) {
      value = new Object[] {value, value};
    }
    assertThat(bytes(value).length).isLessThan(2_000);
    Object[] copy = (Object[]) copy(value);
    assertThat(copy[0] == copy[1]).isTrue();
  }
}
