package dev.memostore.internal.storage;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.memostore.internal.dependency.FileState;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.List;

/**
 * What a payload holds in front of the value. One byte tells the form: {@code V} for a value alone,
 * {@code F} for one with files. Then come the preview, as a length byte and UTF-8, and in form
 * {@code F} the two lists of {@link FileStatesFormat}.
 *
 * @param preview the arguments in short, for people
 * @param reads the files that the result depends on and that are not in its key
 * @param outputs the declared outputs, as the computation left them
 */
public record PayloadPrefix(String preview, List<FileState> reads, List<FileState> outputs) {
  private static final int VALUE_ALONE = 'V';
  private static final int WITH_FILES = 'F';

  public void write(OutputStream out) throws IOException {
    boolean hasFiles = !reads.isEmpty() || !outputs.isEmpty();
    byte[] text = preview.getBytes(UTF_8);
    int length = Math.min(text.length, 255);
    out.write(hasFiles ? WITH_FILES : VALUE_ALONE);
    out.write(length);
    out.write(text, 0, length);
    if (hasFiles) {
      DataOutputStream data = new DataOutputStream(out);
      FileStatesFormat.FORMAT.write(reads, data);
      FileStatesFormat.FORMAT.write(outputs, data);
    }
  }

  /** Reads exactly the prefix, and leaves the stream at the value. */
  public static PayloadPrefix read(InputStream in) throws IOException {
    DataInputStream data = new DataInputStream(in);
    int form = data.readUnsignedByte();
    if (form != VALUE_ALONE && form != WITH_FILES) {
      throw new IOException("its payload is of an unknown form");
    }
    byte[] text = new byte[data.readUnsignedByte()];
    data.readFully(text);
    String preview = new String(text, UTF_8);
    return form == VALUE_ALONE
        ? new PayloadPrefix(preview, List.of(), List.of())
        : new PayloadPrefix(
            preview, FileStatesFormat.FORMAT.read(data), FileStatesFormat.FORMAT.read(data));
  }

  /** Where the value starts if the prefix names no files, so that a hit can skip it; else -1. */
  public static int lengthWithoutFiles(byte[] payload) {
    int length = payload.length < 2 || payload[0] != VALUE_ALONE ? -1 : 2 + (payload[1] & 0xff);
    return length <= payload.length ? length : -1;
  }
}
