package dev.memostore.internal.value;

import static dev.memostore.internal.value.RoundTrip.copy;
import static org.assertj.core.api.Assertions.assertThat;

import com.esotericsoftware.kryo.DefaultSerializer;
import com.esotericsoftware.kryo.Kryo;
import com.esotericsoftware.kryo.KryoSerializable;
import com.esotericsoftware.kryo.Serializer;
import com.esotericsoftware.kryo.io.Input;
import com.esotericsoftware.kryo.io.Output;
import java.util.List;
import java.util.function.Predicate;
import org.junit.jupiter.api.Test;

class OwnSerializersTest {
  static final class Rule implements KryoSerializable {
    String word;
    Predicate<String> test;
    boolean wasRead;

    Rule(String word, Predicate<String> test) {
      this.word = word;
      this.test = test;
    }

    @Override
    public void write(Kryo kryo, Output out) {
      out.writeString(word);
    }

    @Override
    public void read(Kryo kryo, Input in) {
      word = in.readString();
      test = word::equals;
      wasRead = true;
    }
  }

  @DefaultSerializer(Text.Bytes.class)
  public static final class Text implements AutoCloseable {
    final List<String> lines;

    Text(List<String> lines) {
      this.lines = lines;
    }

    @Override
    public void close() {}

    public static final class Bytes extends Serializer<Text> {
      @Override
      public void write(Kryo kryo, Output out, Text text) {
        kryo.writeClassAndObject(out, text.lines);
      }

      @Override
      @SuppressWarnings("unchecked") // It is what was written.
      public Text read(Kryo kryo, Input in, Class<? extends Text> type) {
        return new Text((List<String>) kryo.readClassAndObject(in));
      }
    }
  }

  @Test
  void aClassesOwnSerializerStoresWhatWouldBeRefused() {
    Rule rule = new Rule("a", "a"::equals);
    List<Object> copy =
        copy(
            List.of(
                new byte[2 << 20], new Rule("plain", null), rule, rule, new Text(List.of("line"))));
    assertThat(((Rule) copy.get(2)).test).accepts("a").rejects("b");
    assertThat(copy.get(3)).isSameAs(copy.get(2));
    assertThat(((Text) copy.get(4)).lines).containsExactly("line");
  }

  @Test
  void whatTheUsualRulesCanStoreIsLeftToThem() {
    assertThat(copy(new Rule("a", null)).wasRead).isFalse();
  }
}
