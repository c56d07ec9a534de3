package app;

import dev.memostore.MemoStore;
import dev.memostore.Memoize;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;

/** Memoizes in each of the three ways, and prints the results and the counts. */
public class Main {
  record Point(int x, int y) {}

  /** Not serializable, and without a constructor of no arguments. */
  static final class Route {
    private final List<Point> points;

    Route(int end) {
      points = List.of(new Point(0, 0), new Point(end, end));
    }

    @Override
    public String toString() {
      return "route to " + points.get(1);
    }
  }

  interface Planner {
    @Memoize
    Route plan(Point to);
  }

  static class StraightPlanner implements Planner {
    @Override
    public Route plan(Point to) {
      return new Route(to.x());
    }
  }

  static class Surveyor {
    @Memoize
    Point end(Route route) {
      return route.points.get(1);
    }
  }

  public static void main(String[] args) {
    try (MemoStore store = MemoStore.builder(Path.of(".memo")).threshold(Duration.ZERO).open()) {
      System.out.println(store.call(() -> new Route(1)));
      System.out.println(store.wrap(Planner.class, new StraightPlanner()).plan(new Point(2, 2)));
      System.out.println(store.create(Surveyor.class).end(new Route(3)));
      System.out.println(store.stats().hits() + " hits, " + store.stats().misses() + " misses");
    }
  }
}
