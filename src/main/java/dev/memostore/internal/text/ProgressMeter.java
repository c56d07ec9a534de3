package dev.memostore.internal.text;

import java.io.Console;
import java.time.Duration;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** Draws the progress of long work: one line redrawn on a terminal, a few plain lines elsewhere. */
public final class ProgressMeter {
  private static final int WIDTH = 20;
  private static final Duration REDRAW_EVERY = Duration.ofMillis(100);
  private static final Duration LINE_EVERY = Duration.ofMinutes(1);

  private final Consumer<String> out;
  private final boolean redraw;
  private Duration shownAt = Duration.ZERO;
  private long shownTenth = -1;
  private int shownLength;

  public ProgressMeter(Consumer<String> out, boolean redraw) {
    this.out = out;
    this.redraw = redraw;
  }

  @SuppressWarnings("SystemConsoleNull") // Both meanings of System.console() are handled.
  public static boolean inTerminal() {
    Console console = System.console();
    if (console == null || "dumb".equals(System.getenv("TERM"))) {
      return false;
    }
    try {
      // Java 22 to 24 have a console even when the output is redirected.
      return (Boolean) Console.class.getMethod("isTerminal").invoke(console);
    } catch (ReflectiveOperationException beforeJava22) {
      return true;
    }
  }

  public synchronized void show(long done, long total, Duration elapsed, Supplier<String> remark) {
    long tenth = total == 0 ? 10 : done * 10 / total;
    boolean due = elapsed.minus(shownAt).compareTo(redraw ? REDRAW_EVERY : LINE_EVERY) >= 0;
    if (tenth == shownTenth && !due) {
      return;
    }
    shownAt = elapsed;
    shownTenth = tenth;
    String line = done + "/" + total + " done" + remark.get();
    if (redraw) {
      int filled = total == 0 ? WIDTH : (int) Math.min(WIDTH, done * WIDTH / total);
      line = "[" + "#".repeat(filled) + "-".repeat(WIDTH - filled) + "] " + line;
      String padding = " ".repeat(Math.max(0, shownLength - line.length()));
      shownLength = line.length();
      out.accept("\r" + line + padding + (done == total ? System.lineSeparator() : ""));
    } else {
      out.accept(line + System.lineSeparator());
    }
  }
}
