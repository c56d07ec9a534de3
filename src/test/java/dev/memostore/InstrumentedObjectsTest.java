package dev.memostore;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.mockito.Mockito.mock;
import static org.mockito.Mockito.times;
import static org.mockito.Mockito.verify;
import static org.mockito.Mockito.when;

import dev.memostore.testing.ChildJvm;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.arrow.memory.ArrowBuf;
import org.apache.arrow.memory.BufferAllocator;
import org.apache.arrow.memory.RootAllocator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Mockito changes the JVM that it runs in, and Arrow needs a flag, so these share one of their own.
 */
@SuppressWarnings({"NonFinalStaticField", "DirectInvocationOnMock"}) // They are the subject.
class InstrumentedObjectsTest {
  public interface Pricing {
    @Memoize
    int price();

    @Memoize(ignoreState = true)
    int tax();
  }

  public static class Shop implements Pricing {
    @Override
    public int price() {
      return 1;
    }

    @Override
    public int tax() {
      return 1;
    }
  }

  static Shop shared;

  @Test
  void mocksShareNoKeyAndReachNoDiskAndArrowsAllocatorIsLeftOut(@TempDir Path dir) {
    ProcessBuilder command = ChildJvm.command(InstrumentedObjectsTest.class, dir);
    command.command().add(1, "--add-opens=java.base/java.nio=ALL-UNNAMED");
    assertThat(ChildJvm.run(command).succeeded().err()).contains("A mock of", ", a mock.");
  }

  public static void main(String[] args) {
    try (MemoStore store = MemoStore.builder(Path.of(args[0])).threshold(Duration.ZERO).open()) {
      mocks(store);
      allocators(store);
    }
  }

  private static List<Integer> prices(MemoStore store, Shop shop) {
    shared = shop;
    Pricing wrapped = store.wrap(Pricing.class, shop);
    return List.of(
        store.call(() -> shop.price()),
        store.call(shop::price),
        store.call(() -> shared.price()),
        wrapped.price(),
        wrapped.tax());
  }

  private static void mocks(MemoStore store) {
    Shop mock = mock(Shop.class);
    for (int answer : new int[] {7, 8}) {
      when(mock.price()).thenReturn(answer);
      when(mock.tax()).thenReturn(answer);
      assertThat(prices(store, mock)).containsOnly(answer);
      assertThat(prices(store, mock)).containsOnly(answer);
    }
    verify(mock, times(2)).tax();
    assertThat(store.call(() -> List.of(shared)).get(0)).isSameAs(mock);
    store.named("made").ignoreState().call(() -> shared);
    assertThat(store.stats().writes()).isZero();

    assertThat(prices(store, new Shop())).containsOnly(1);
    assertThat(store.stats().writes()).isEqualTo(5);
    assertThat(prices(store, mock)).containsOnly(8);
  }

  private static void allocators(MemoStore store) {
    AtomicInteger runs = new AtomicInteger();
    for (int run = 0; run < 2; run++) {
      try (BufferAllocator allocator = new RootAllocator();
          ArrowBuf held = allocator.buffer(8)) {
        store.call(
            () -> {
              try (ArrowBuf buffer = allocator.buffer(64)) {
                return buffer.capacity() + runs.incrementAndGet();
              }
            });
        assertThatThrownBy(() -> store.call(() -> held.getLong(0)))
            .hasMessageContaining("is a org.apache.arrow.memory.ArrowBuf");
      }
    }
    assertThat(runs).hasValue(1);
  }
}
