package dev.memostore.internal.call;

import com.esotericsoftware.kryo.Serializer;
import dev.memostore.MemoEvent;
import java.net.URI;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** What a store's builder collects. Not thread-safe; the engine copies what it needs. */
public final class StoreConfig {
  public final @Nullable Path directory;
  public final Map<Class<?>, Function<Object, @Nullable Object>> keyFunctions =
      new LinkedHashMap<>();
  public final Map<Class<?>, Supplier<? extends Serializer<?>>> serializers = new LinkedHashMap<>();
  public final List<Consumer<? super MemoEvent>> listeners = new ArrayList<>();
  public final List<String> ignoredFiles = new ArrayList<>();
  public Duration threshold = Duration.ofMillis(100);
  public OptionalLong maxDiskBytes = OptionalLong.empty();
  public long maxMemoryBytes = Runtime.getRuntime().maxMemory() / 8;
  public boolean readOnly;
  public Clock clock = Clock.systemUTC();
  public double auditShare;
  public @Nullable String secret;
  public @Nullable URI remote;
  public String remoteSecret = "";
  public boolean pullOnly;

  public StoreConfig(@Nullable Path directory) {
    this.directory = directory;
  }
}
