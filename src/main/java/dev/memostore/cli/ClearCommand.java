package dev.memostore.cli;

import dev.memostore.MemoException;
import dev.memostore.internal.disk.Disk;
import dev.memostore.internal.entry.Entry;
import dev.memostore.internal.entry.Header;
import dev.memostore.internal.remote.Remote;
import java.io.IOException;
import java.net.URI;
import java.net.URISyntaxException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "clear",
    description = "Removes all entries, one function's, or one.",
    footer = {
      "  memostore clear",
      "  memostore clear Billing.invoice --dry-run",
      "  memostore clear --key 3fa9c2"
    })
final class ClearCommand extends StoreCommand {
  @Parameters(paramLabel = "FUNCTION", arity = "0..1", description = "Only this function.")
  @Nullable String function;

  @Option(names = "--key", paramLabel = "KEY", description = "Only this entry.")
  @Nullable String key;

  @Option(names = "--dry-run", description = "Say what would be removed.")
  boolean dryRun;

  @Option(
      names = "--remote",
      description = "Also on the server of MEMOSTORE_REMOTE_URI and MEMOSTORE_REMOTE_SECRET.")
  boolean remote;

  @Option(
      names = "--remote-uri-file",
      paramLabel = "FILE",
      description = "In place of MEMOSTORE_REMOTE_URI.")
  @Nullable Path remoteUriFile;

  @Option(
      names = "--remote-secret-file",
      paramLabel = "FILE",
      description = "In place of MEMOSTORE_REMOTE_SECRET.")
  @Nullable Path remoteSecretFile;

  @Override
  public Integer call() throws IOException {
    if (function != null && key != null) {
      throw wrongUsage("Give a FUNCTION or a --key, not both.");
    }
    try (Store store = open(dryRun ? Disk.Access.READ_ONLY : Disk.Access.EXISTING);
        Remote server = connect()) {
      printRemoval(
          key != null
              ? clearEntry(store, server, store.find(key))
              : function != null ? clearFunction(store, server, function) : clearAll(store, server),
          dryRun);
    }
    return 0;
  }

  private Disk.Usage clearEntry(Store store, @Nullable Remote server, Entry entry)
      throws IOException {
    Header header = entry.header();
    if (server != null) {
      server.remove(header.function(), header.key());
    }
    if (!dryRun) {
      store.disk.remove(header.function(), header.key());
    }
    return Store.usageOf(entry);
  }

  private Disk.Usage clearFunction(Store store, @Nullable Remote server, String name)
      throws IOException {
    // The server may hold a function that this machine has never run.
    if (server != null) {
      server.clear(name);
    } else if (!remote) {
      store.checkKnown(name);
    }
    Disk.Usage usage = store.disk.usage().getOrDefault(name, Store.NOTHING);
    if (!dryRun) {
      store.disk.clear(name);
    }
    return usage;
  }

  private Disk.Usage clearAll(Store store, @Nullable Remote server) throws IOException {
    Disk.Usage usage = store.total();
    if (server != null) {
      server.clear();
    }
    if (!dryRun) {
      store.disk.clear();
    }
    return usage;
  }

  /** Null unless the server is to be changed. */
  private @Nullable Remote connect() {
    if (!remote) {
      if (remoteUriFile != null || remoteSecretFile != null) {
        throw wrongUsage("A server is given without --remote. Add it to clear there too.");
      }
      return null;
    }
    String uri = secret(remoteUriFile, "MEMOSTORE_REMOTE_URI");
    String secret = secret(remoteSecretFile, "MEMOSTORE_REMOTE_SECRET");
    if (uri == null || secret == null) {
      throw wrongUsage(
          "--remote needs MEMOSTORE_REMOTE_URI and MEMOSTORE_REMOTE_SECRET, or the files in their place.");
    }
    try {
      URI address = new URI(uri);
      return dryRun
          ? null
          : Remote.connect(address, secret, false, surroundings.clock(), this::warn);
    } catch (URISyntaxException quotesThePassword) {
      throw new MemoException(
          "The server's address is not a URI. Write it like redis://user:password@host:6379, with special characters percent-encoded.");
    }
  }
}
