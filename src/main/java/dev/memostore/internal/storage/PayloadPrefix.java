package dev.memostore.internal.storage;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.memostore.internal.dependency.Dependency;
import dev.memostore.internal.dependency.DependencyRecord;
import dev.memostore.internal.dependency.FileState;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a payload holds in front of the value: a byte for the form, the preview as a length byte and
 * UTF-8, and the record. Form {@code V} has no record, and form {@code R} has one in {@link
 * DependencyFormat}. Form {@code F} is only read: the first release's reads and outputs, as two
 * lists of {@link FileStatesFormat}.
 *
 * @param preview the arguments in short, for people
 * @param writtenIn the working directory of the run that stored it, if the record has absolute
 *     paths
 */
public record PayloadPrefix(String preview, DependencyRecord record, @Nullable Path writtenIn) {
  private static final int VALUE_ALONE = 'V';
  private static final int WITH_FILES = 'F';
  private static final int WITH_RECORD = 'R';

  public PayloadPrefix(String preview, DependencyRecord record) {
    this(preview, record, null);
  }

  /** The record that must hold in this run. */
  public DependencyRecord recordHere() {
    return writtenIn == null ? record : record.movedFrom(writtenIn);
  }

  public void write(OutputStream out) throws IOException {
    boolean hasRecord = !record.isEmpty() || record.source() != DependencyRecord.Source.DECLARED;
    byte[] text = preview.getBytes(UTF_8);
    int length = Math.min(text.length, 255);
    out.write(hasRecord ? WITH_RECORD : VALUE_ALONE);
    out.write(length);
    out.write(text, 0, length);
    if (hasRecord) {
      DependencyFormat.write(record, new DataOutputStream(out));
    }
  }

  /** Reads exactly the prefix, and leaves the stream at the value. */
  public static PayloadPrefix read(InputStream in) throws IOException {
    DataInputStream data = new DataInputStream(in);
    int form = data.readUnsignedByte();
    if (form != VALUE_ALONE && form != WITH_FILES && form != WITH_RECORD) {
      throw new IOException("its payload is of an unknown form");
    }
    byte[] text = new byte[data.readUnsignedByte()];
    data.readFully(text);
    String preview = new String(text, UTF_8);
    if (form == WITH_RECORD) {
      DependencyFormat.Stored stored = DependencyFormat.read(data);
      return new PayloadPrefix(preview, stored.record(), stored.workingDirectory());
    }
    return new PayloadPrefix(
        preview, form == VALUE_ALONE ? DependencyRecord.EMPTY : readFiles(data));
  }

  private static DependencyRecord readFiles(DataInputStream in) throws IOException {
    List<Dependency> all = new ArrayList<>();
    for (Dependency.Kind kind : List.of(Dependency.Kind.FILE, Dependency.Kind.OUTPUT)) {
      for (FileState file : FileStatesFormat.FORMAT.read(in)) {
        all.add(Dependency.onPath(kind, file.path(), List.of(), file.digest()));
      }
    }
    return new DependencyRecord(DependencyRecord.Source.DECLARED, all, List.of());
  }

  /** Where the value starts if the prefix has no record, so that a hit can skip it; else -1. */
  public static int lengthWithoutRecord(byte[] payload) {
    int length = payload.length < 2 || payload[0] != VALUE_ALONE ? -1 : 2 + (payload[1] & 0xff);
    return length <= payload.length ? length : -1;
  }
}
