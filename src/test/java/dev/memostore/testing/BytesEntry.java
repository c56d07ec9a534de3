package dev.memostore.testing;

import dev.memostore.internal.entry.Entry;
import dev.memostore.internal.entry.Header;
import java.io.ByteArrayInputStream;
import java.io.InputStream;

/** An entry in memory. */
public class BytesEntry implements Entry {
  private final Header header;
  private final byte[] payload;

  public BytesEntry(Header header, byte[] payload) {
    this.header = header;
    this.payload = payload;
  }

  @Override
  public Header header() {
    return header;
  }

  @Override
  public long size() {
    return payload.length;
  }

  @Override
  public InputStream open() {
    return new ByteArrayInputStream(payload);
  }
}
