package dev.memostore.internal.disk.table;

import dev.memostore.internal.disk.blob.BlobFile;
import dev.memostore.internal.disk.file.StoreFiles;
import dev.memostore.internal.entry.Entry;
import dev.memostore.internal.entry.Header;
import java.io.IOException;
import java.io.InputStream;
import org.jspecify.annotations.Nullable;

/**
 * An item as callers see it. It holds no file open and no table mapped.
 *
 * @param use known if the entry came from a scan
 */
public record StoredEntry(StoreFiles layout, Item item, Header header, @Nullable EntryUse use)
    implements Entry {
  @Override
  public long size() {
    return item.size;
  }

  @Override
  public InputStream open() throws IOException {
    return item.isBlob()
        ? BlobFile.open(layout, header, item.blobId, item.size)
        : item.inlinePayload();
  }
}
