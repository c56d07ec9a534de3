package dev.memostore.internal.call.pipeline;

import dev.memostore.MemoException;
import dev.memostore.Reason;
import dev.memostore.internal.agent.Unobserved;
import dev.memostore.internal.function.Unchecked;
import dev.memostore.internal.function.Verdict;
import dev.memostore.internal.value.ValueCodec;
import java.io.IOException;
import java.util.Spliterator;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Hands on the elements of a function's stream, and stores them if it comes to its end. */
final class Recording extends Elements {
  private static final Verdict UNFINISHED =
      new Verdict(Reason.BYPASSED, "its stream was not consumed to its end");

  private final Stream<?> source;
  private final Spliterator<?> elements;
  private final Production production;
  private final StreamSpool spool;
  private final StreamFormat.Writer writer;

  /** What the consumer has had from a replay that broke off. */
  private final StreamFormat.Prefix delivered;

  private long count;
  private boolean isExhausted;
  private @Nullable MemoException divergence;

  /** Why it will not be stored. The stream goes on all the same. */
  private @Nullable Verdict objection;

  Recording(
      Stream<?> source,
      Spliterator<?> elements,
      Production production,
      StreamSpool spool,
      ValueCodec codec,
      StreamFormat.Prefix delivered) {
    this.source = source;
    this.elements = elements;
    this.production = production;
    this.spool = spool;
    this.writer = new StreamFormat.Writer(spool, codec, production.call.function.loader);
    this.delivered = delivered;
  }

  @Override
  public boolean tryAdvance(Consumer<? super @Nullable Object> action) {
    do {
      advance(action, false);
    } while (!isExhausted && count <= delivered.count());
    return !isExhausted;
  }

  /** Not by single steps, for which the JDK buffers all that one element of a flatMap gives. */
  @Override
  public void forEachRemaining(Consumer<? super @Nullable Object> action) {
    advance(action, true);
  }

  private void advance(Consumer<? super @Nullable Object> action, boolean toTheEnd) {
    checkOpen();
    if (divergence != null) {
      throw divergence;
    } else if (isExhausted) {
      return;
    }
    try {
      produce(element -> handOn(element, action), toTheEnd);
      if (isExhausted) {
        finish();
      }
    } catch (Throwable thrown) {
      giveUp(UNFINISHED);
      production.fail(thrown);
      throw thrown;
    }
  }

  private void produce(Consumer<@Nullable Object> taker, boolean toTheEnd) {
    production.enter();
    try {
      if (toTheEnd) {
        elements.forEachRemaining(taker);
      }
      if (toTheEnd || !elements.tryAdvance(taker)) {
        isExhausted = true;
        source.close(); // What it does on closing is part of its work.
      }
    } finally {
      production.leave();
    }
  }

  private void handOn(@Nullable Object element, Consumer<? super @Nullable Object> action) {
    production.leave();
    try {
      write(element);
      if (count > delivered.count()) {
        action.accept(element);
      } else if (count == delivered.count() && !writer.prefix().equals(delivered)) {
        throw diverged();
      }
    } catch (Throwable thrown) {
      giveUp(UNFINISHED); // Even if the source swallows it.
      throw thrown;
    } finally {
      production.enter();
    }
  }

  @Unobserved
  private void write(@Nullable Object element) {
    count++;
    boolean isCompared = count <= delivered.count();
    try {
      if (isCompared || (objection == null && spool.objection() == null)) {
        writer.add(element);
      }
      if (count == delivered.count()) {
        writer.flush();
      }
    } catch (IOException e) {
      giveUp(notStorable(e));
    }
  }

  @Unobserved
  private void finish() {
    if (count < delivered.count()) {
      throw diverged();
    }
    try {
      if (objection == null && spool.objection() == null) {
        writer.finish();
      }
    } catch (IOException e) {
      giveUp(notStorable(e));
    }
    Verdict why = objection != null ? objection : spool.objection();
    if (why == null) {
      production.complete(spool);
    } else {
      production.skip(why);
    }
    spool.close();
  }

  private static Verdict notStorable(IOException cause) {
    return new Verdict(Reason.NOT_STORABLE, Unchecked.describe(cause));
  }

  private MemoException diverged() {
    divergence =
        new MemoException(
            "Cannot continue the stream of "
                + production.call.function.name()
                + ": its stored copy could not be read after "
                + delivered.count()
                + " elements, and computing it again does not give those same elements. Run again, which computes it from the start.");
    return divergence;
  }

  private void giveUp(Verdict why) {
    objection = objection == null ? why : objection;
    spool.close();
  }

  @Override
  void release() {
    production.enter();
    try {
      source.close();
    } finally {
      production.leave();
      spool.close();
      production.skip(UNFINISHED);
    }
  }
}
