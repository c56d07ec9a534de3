package dev.memostore.internal.entry;

import java.io.IOException;
import java.io.InputStream;

/** A stored result. */
public interface Entry {
  Header header();

  /** The length of the payload in bytes. */
  long size();

  /**
   * Streams the payload. No byte is handed out before it has been checked: damage, or the removal
   * of the entry in the meantime, is an {@link IOException}.
   */
  InputStream open() throws IOException;
}
