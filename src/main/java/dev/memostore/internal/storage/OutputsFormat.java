package dev.memostore.internal.storage;

import dev.memostore.internal.dependency.FileDigests;
import dev.memostore.internal.dependency.OutputTree;
import dev.memostore.internal.entry.DamageException;
import dev.memostore.internal.entry.Payload;
import dev.memostore.internal.entry.Pieces;
import dev.memostore.internal.value.ValueCodec;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A value with the content of its call's outputs, as docs/format.md describes it. The value comes
 * first, so that a hit whose outputs are intact reads no further.
 */
public final class OutputsFormat {
  private static final int TAG = 'O';

  private final List<Path> outputs;
  private final FileDigests files;

  /** The outputs are those that the call declares: the only places that this reads or writes. */
  public OutputsFormat(List<Path> outputs, FileDigests files) {
    this.outputs = outputs;
    this.files = files;
  }

  /** The stamps are those of {@link OutputTree#stampsOf}, from before the job ran. */
  public void write(Payload value, Map<Path, Long> stampsBefore, OutputStream to)
      throws IOException {
    DataOutputStream out = new DataOutputStream(to);
    out.write(TAG);
    Pieces.write(value, out);
    out.writeInt(outputs.size());
    List<Map.Entry<Path, Long>> contents = new ArrayList<>();
    for (Path output : outputs) {
      OutputTree tree = OutputTree.of(output, true, files);
      OutputManifest manifest = OutputManifest.of(output, tree, stampsBefore, files);
      manifest.write(out);
      for (OutputManifest.Item item : manifest.items()) {
        if (item.kind() == OutputManifest.FILE) {
          contents.add(Map.entry(tree.root().resolve(item.name()), item.size()));
        }
      }
    }
    for (Map.Entry<Path, Long> file : contents) {
      try (InputStream in = Files.newInputStream(file.getKey())) {
        Pieces.copy(in, out, file.getValue());
      }
    }
  }

  /** Leaves the stream after the value. */
  public static @Nullable Object readValue(InputStream in, ValueCodec codec, ClassLoader loader)
      throws IOException {
    if (in.read() != TAG) {
      throw new DamageException("it does not hold the content of its outputs");
    }
    InputStream bytes = Pieces.read(new DataInputStream(in));
    Object value = codec.read(bytes, loader);
    bytes.transferTo(OutputStream.nullOutputStream());
    return value;
  }

  /**
   * Puts the outputs back, from a stream that stands after the value.
   *
   * @param isTrial whether only to see if it could
   * @return why it may not, and has changed nothing; null if it did
   */
  public @Nullable String putBack(InputStream from, boolean isTrial) throws IOException {
    DataInputStream in = new DataInputStream(from);
    if (in.readInt() != outputs.size()) {
      throw new DamageException("it holds other outputs than the call declares");
    }
    List<OutputManifest> manifests = new ArrayList<>();
    for (Path output : outputs) {
      OutputManifest manifest = OutputManifest.read(in);
      String obstacle = new OutputRepair(output, manifest, files).obstacle();
      if (obstacle != null) {
        return obstacle;
      }
      manifests.add(manifest);
    }
    for (int i = 0; i < outputs.size() && !isTrial; i++) {
      // Looks afresh, since one output may lie in another.
      OutputRepair repair = new OutputRepair(outputs.get(i), manifests.get(i), files);
      repair.run(in);
    }
    return null;
  }
}
