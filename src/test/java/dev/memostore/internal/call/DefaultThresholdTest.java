package dev.memostore.internal.call;

import static org.assertj.core.api.Assertions.assertThat;

import dev.memostore.internal.code.Code;
import dev.memostore.internal.function.FunctionOptions;
import dev.memostore.internal.function.MemoFunction;
import dev.memostore.internal.key.Signature;
import java.util.List;
import org.junit.jupiter.api.Test;

class DefaultThresholdTest {
  @Test
  void aResultIsSlowEnoughFromJustOver100Milliseconds() throws NoSuchMethodException {
    try (Engine engine = new Engine(new StoreConfig(null))) {
      Code code = Code.ofMethod(Object.class.getMethod("toString"), Object.class);
      Signature signature = new Signature("f", "f", "", false, false, code, List.of());
      MemoFunction function =
          engine.function(signature, FunctionOptions.UNNAMED, null, Object.class);
      assertThat(function.isSlowEnough(100_000_000)).isFalse();
      assertThat(function.isSlowEnough(100_000_001)).isTrue();
    }
  }
}
