package dev.memostore;

import static org.assertj.core.api.Assertions.assertThat;

import com.esotericsoftware.kryo.Kryo;
import com.esotericsoftware.kryo.Serializer;
import com.esotericsoftware.kryo.io.Input;
import com.esotericsoftware.kryo.io.Output;
import dev.memostore.internal.function.Unchecked;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import java.text.ParseException;
import java.util.List;
import java.util.logging.Level;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Whatever the user's code around a function throws, the function's result reaches its caller. */
class CallbackFailureTest extends StoreFixture {
  /** Kotlin and Lombok throw checked exceptions undeclared, and Kotlin's TODO() is an error. */
  enum Failure {
    UNCHECKED,
    UNDECLARED,
    ERROR;

    void raise() {
      RuntimeException unused =
          Unchecked.<RuntimeException>original(
              switch (this) {
                case UNCHECKED -> new IllegalStateException("broken");
                case UNDECLARED -> new ParseException("broken", 0);
                case ERROR -> new Error("broken");
              });
    }
  }

  record Box(int content) {}

  static final class Hooked implements Serializable {
    private static final long serialVersionUID = 1;
    final Failure failure;

    Hooked(Failure failure) {
      this.failure = failure;
    }

    private void writeObject(ObjectOutputStream out) {
      failure.raise();
    }
  }

  private static Serializer<Box> serializer(Runnable onWrite, Runnable onRead) {
    return new Serializer<>() {
      @Override
      public void write(Kryo kryo, Output out, Box box) {
        onWrite.run();
        out.writeInt(box.content());
      }

      @Override
      public Box read(Kryo kryo, Input in, Class<? extends Box> type) {
        onRead.run();
        return new Box(in.readInt());
      }
    };
  }

  private void expectOneWarning() {
    assertThat(log.at(Level.WARNING)).singleElement().asString().contains("broken");
  }

  @ParameterizedTest
  @EnumSource
  void aConditionThatThrowsRejectsTheResult(Failure failure) {
    Memo0<Integer> seven =
        store
            .named("seven")
            .function0(() -> 7)
            .keepIf(
                result -> {
                  failure.raise();
                  return true;
                });
    assertThat(seven.get()).isEqualTo(7);
    assertThat(reasons(MemoEvent.Kind.SKIPPED)).containsExactly(Reason.REJECTED);
    expectOneWarning();
  }

  @ParameterizedTest
  @EnumSource
  void aSerializerThatCannotWriteLeavesTheResultUnstored(Failure failure) {
    reopen(builder -> builder.serializer(Box.class, () -> serializer(failure::raise, () -> {})));
    assertThat(store.call(() -> new Box(7))).isEqualTo(new Box(7));
    assertThat(reasons(MemoEvent.Kind.SKIPPED)).containsExactly(Reason.NOT_STORABLE);
    expectOneWarning();
  }

  @ParameterizedTest
  @EnumSource
  void aSerializerThatCannotReadIsAMiss(Failure failure) {
    reopen(builder -> builder.serializer(Box.class, () -> serializer(() -> {}, failure::raise)));
    for (int run = 0; run < 2; run++) {
      assertThat(store.call(() -> new Box(7))).isEqualTo(new Box(7));
      reopen();
    }
    assertThat(reasons(MemoEvent.Kind.MISS))
        .containsExactly(Reason.NEW_ARGUMENTS, Reason.UNREADABLE);
    expectOneWarning();
  }

  @ParameterizedTest
  @EnumSource
  void aHookThatThrowsLeavesTheResultUnstored(Failure failure) {
    assertThat(store.call(() -> new Hooked(failure)).failure).isEqualTo(failure);
    assertThat(reasons(MemoEvent.Kind.SKIPPED)).containsExactly(Reason.NOT_STORABLE);
  }

  @ParameterizedTest
  @EnumSource
  void aProgressCallbackThatThrowsIsIgnored(Failure failure) {
    Memo1<Integer, Integer> twice = store.named("twice").function(n -> 2 * n);
    assertThat(twice.applyAll(List.of(1, 2), 1, progress -> failure.raise())).containsExactly(2, 4);
    expectOneWarning();
  }
}
