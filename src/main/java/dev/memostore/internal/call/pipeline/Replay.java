package dev.memostore.internal.call.pipeline;

import dev.memostore.internal.agent.Unobserved;
import dev.memostore.internal.entry.Entry;
import dev.memostore.internal.function.MemoFunction;
import dev.memostore.internal.storage.PayloadPrefix;
import dev.memostore.internal.value.ValueCodec;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.Collections;
import java.util.Iterator;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Reads a stored stream, a batch at a time. Where it cannot, the function's own stream takes over.
 */
final class Replay extends Elements {
  /** Makes the elements that follow those which were delivered. */
  interface Recovery {
    Elements after(IOException damage, StreamFormat.Prefix delivered);
  }

  private final Entry entry;
  private final ValueCodec codec;
  private final MemoFunction function;
  private final Recovery recovery;
  private @Nullable InputStream in;
  private StreamFormat.@Nullable Reader reader;
  private Iterator<?> batch = Collections.emptyIterator();
  private boolean isExhausted;
  private @Nullable IOException damage;
  private @Nullable Elements rest;

  Replay(Entry entry, ValueCodec codec, MemoFunction function, Recovery recovery) {
    this.entry = entry;
    this.codec = codec;
    this.function = function;
    this.recovery = recovery;
  }

  @Override
  public boolean tryAdvance(Consumer<? super @Nullable Object> action) {
    if (hasStoredElement()) {
      action.accept(batch.next());
      return true;
    }
    return damage != null && rest(damage).tryAdvance(action);
  }

  @Override
  public void forEachRemaining(Consumer<? super @Nullable Object> action) {
    while (hasStoredElement()) {
      action.accept(batch.next());
    }
    if (damage != null) {
      rest(damage).forEachRemaining(action);
    }
  }

  private boolean hasStoredElement() {
    checkOpen();
    if (!batch.hasNext() && !isExhausted && damage == null) {
      long start = System.nanoTime();
      readBatch();
      function.activity.costs.addReplay(System.nanoTime() - start);
    }
    return batch.hasNext();
  }

  /** The file is opened only now, so that a stream which nobody consumes holds nothing. */
  @Unobserved
  private void readBatch() {
    try {
      if (reader == null) {
        in = new BufferedInputStream(entry.open());
        PayloadPrefix.read(in);
        reader = new StreamFormat.Reader(in, codec, function.loader);
      }
      batch = reader.nextBatch().iterator();
      isExhausted = !batch.hasNext();
    } catch (IOException e) {
      damage = e;
    } catch (RuntimeException e) {
      damage = new IOException(e.toString(), e);
    }
    if (!batch.hasNext()) {
      closeFile();
    }
  }

  private Elements rest(IOException cause) {
    if (rest == null) {
      rest = recovery.after(cause, reader == null ? StreamFormat.Prefix.NONE : reader.prefix());
    }
    return rest;
  }

  private void closeFile() {
    try {
      if (in != null) {
        in.close();
      }
    } catch (IOException nothingWasWritten) {
      // So nothing is lost.
    }
    in = null;
  }

  @Override
  void release() {
    closeFile();
    if (rest != null) {
      rest.close();
    }
  }
}
