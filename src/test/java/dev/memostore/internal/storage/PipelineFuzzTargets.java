package dev.memostore.internal.storage;

import static org.assertj.core.api.Assertions.assertThat;

import dev.memostore.internal.call.pipeline.StreamFormat;
import dev.memostore.internal.dependency.DigestNotes;
import dev.memostore.internal.dependency.FileDigests;
import dev.memostore.internal.entry.Key;
import dev.memostore.internal.value.ValueCodec;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * Feeds any bytes to the readers of streams and of stored outputs. They may refuse them, and do
 * nothing else.
 */
public final class PipelineFuzzTargets {
  enum Form {
    STREAM,
    OUTPUTS
  }

  private static final ValueCodec CODEC = new ValueCodec(Map.of());
  private static final ClassLoader LOADER = PipelineFuzzTargets.class.getClassLoader();
  private static PipelineFuzzTargets driven;

  private final Form form;
  private final Path directory;
  private final Path output;
  private final Path neighbour;
  private final FileDigests files =
      new FileDigests(
          new DigestNotes() {
            @Override
            public byte[] get(Key key) {
              return null;
            }

            @Override
            public void put(Key key, byte[] value) {}
          },
          null);
  private final OutputsFormat format;

  PipelineFuzzTargets(Form form, Path directory) throws IOException {
    this.form = form;
    this.directory = directory;
    this.output = directory.resolve("output");
    this.neighbour = Files.writeString(directory.resolve("neighbour"), "untouched");
    this.format = new OutputsFormat(List.of(output), files);
  }

  byte[] sample() throws IOException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    if (form == Form.STREAM) {
      StreamFormat.Writer writer = new StreamFormat.Writer(out, CODEC, LOADER);
      for (Object element : List.of("a", 2, new byte[] {3}, "d")) {
        writer.add(element);
      }
      writer.finish();
    } else {
      Files.writeString(Files.createDirectories(output.resolve("ab")).resolve("neighbour"), "text");
      Files.createSymbolicLink(output.resolve("cd"), Path.of("ab"));
      format.write(value -> CODEC.write("hi", value, LOADER), Map.of(), out);
      removeOutput();
    }
    return out.toByteArray();
  }

  /** Returns whether the bytes were accepted. */
  boolean feed(byte[] input) throws IOException {
    boolean isAccepted;
    try {
      isAccepted = read(new ByteArrayInputStream(input));
    } catch (IOException refused) {
      isAccepted = false;
    }
    if (form == Form.OUTPUTS) {
      removeOutput();
      try (Stream<Path> left = Files.list(directory)) {
        assertThat(left.toList()).containsExactly(neighbour);
      }
      assertThat(Files.readString(neighbour)).isEqualTo("untouched");
    }
    return isAccepted;
  }

  private boolean read(InputStream in) throws IOException {
    if (form == Form.OUTPUTS) {
      OutputsFormat.readValue(in, CODEC, LOADER);
      return format.putBack(in, false) == null;
    }
    StreamFormat.Reader reader = new StreamFormat.Reader(in, CODEC, LOADER);
    long count = 0;
    for (List<?> batch = reader.nextBatch(); !batch.isEmpty(); batch = reader.nextBatch()) {
      count += batch.size();
    }
    assertThat(reader.prefix().count()).isEqualTo(count);
    return true;
  }

  private void removeOutput() throws IOException {
    if (Files.exists(output, LinkOption.NOFOLLOW_LINKS)) {
      try (Stream<Path> paths = Files.walk(output)) {
        for (Path path : paths.sorted(Comparator.reverseOrder()).toList()) {
          Files.delete(path);
        }
      }
    }
  }

  public static void fuzzerInitialize() throws IOException {
    driven =
        new PipelineFuzzTargets(
            Form.valueOf(System.getProperty("fuzz.target")),
            Path.of(System.getProperty("fuzz.directory")));
  }

  public static void fuzzerTestOneInput(byte[] input) throws IOException {
    driven.feed(input);
  }
}
