package dev.memostore;

import dev.memostore.internal.text.Durations;
import dev.memostore.internal.text.ProgressMeter;
import java.io.PrintStream;
import java.util.function.Consumer;

/**
 * Shows one batch's progress: done, reused and time left. On a terminal it redraws one line;
 * elsewhere it prints a plain line for each tenth of the work, and at least one a minute while
 * inputs finish.
 */
public final class ProgressBar implements Consumer<Progress> {
  private final ProgressMeter meter;

  private ProgressBar(ProgressMeter meter) {
    this.meter = meter;
  }

  /**
   * Makes a bar on standard error, which redraws itself if the JVM runs in a terminal.
   *
   * @return a bar for one batch
   */
  public static ProgressBar create() {
    return on(System.err, ProgressMeter.inTerminal());
  }

  /**
   * Makes a bar on any stream.
   *
   * @param out where to print
   * @param redraw true to redraw one line, false for plain lines
   * @return a bar for one batch
   */
  public static ProgressBar on(PrintStream out, boolean redraw) {
    return new ProgressBar(new ProgressMeter(out::print, redraw));
  }

  /**
   * Shows a snapshot, unless the last one was shown too recently. The final one always is.
   *
   * @param progress the state of the batch
   */
  @Override
  public void accept(Progress progress) {
    meter.show(progress.done(), progress.total(), progress.elapsed(), () -> remark(progress));
  }

  private static String remark(Progress progress) {
    String time =
        progress.done() == progress.total()
            ? ", took " + Durations.format(progress.elapsed())
            : progress.timeLeft().map(left -> ", " + Durations.format(left) + " left").orElse("");
    return ", " + progress.reused() + " reused" + time;
  }
}
