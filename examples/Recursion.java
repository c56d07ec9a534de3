package examples;

import dev.memostore.Memo1;
import dev.memostore.Memo2;
import dev.memostore.MemoStore;
import java.math.BigInteger;
import java.util.List;
import java.util.stream.IntStream;

/** Plain recursions that run in the time of their dynamic programs. */
public final class Recursion {
  private Recursion() {}

  record Item(int weight, int value) {}

  public static void main(String[] args) {
    MemoStore store = MemoStore.inMemory();

    Memo1<Integer, BigInteger> fib =
        store
            .named("fib")
            .recursive(
                (self, n) ->
                    n < 2 ? BigInteger.valueOf(n) : self.apply(n - 1).add(self.apply(n - 2)));
    System.out.println("fib(300) = " + fib.apply(300));
    System.out.println(fib.stats());

    List<Item> items =
        IntStream.rangeClosed(1, 100)
            .mapToObj(i -> new Item(1 + i * 7 % 31, 1 + i * 13 % 47))
            .toList();
    // The items never change, so there is no need to key them at each of the calls.
    Memo2<Integer, Integer, Integer> best =
        store
            .named("knapsack")
            .ignoreState()
            .recursive2(
                (self, next, room) -> {
                  if (next == items.size()) {
                    return 0;
                  }
                  Item item = items.get(next);
                  int without = self.apply(next + 1, room);
                  return item.weight() > room
                      ? without
                      : Math.max(
                          without, item.value() + self.apply(next + 1, room - item.weight()));
                });
    System.out.println("best value = " + best.apply(0, 500));
    System.out.println(best.stats());
  }
}
