package examples;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.text.Normalizer;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Finds and reads text files, so that how a file was saved does not count as a difference. */
final class Documents {
  /** A pair of this size takes minutes. */
  private static final long LARGEST = 500_000;

  private Documents() {}

  /** The folder's text files by name. Hidden files are passed over, and others with a note. */
  static List<Path> in(Path folder, Charset charset) throws IOException {
    if (!Files.isDirectory(folder) || !Files.isReadable(folder)) {
      throw new IOException(folder + " is not a readable folder. Name one that holds text files.");
    }
    List<Path> documents;
    try (Stream<Path> files = Files.list(folder)) {
      documents =
          files
              .filter(
                  file ->
                      Files.isRegularFile(file) && !file.getFileName().toString().startsWith("."))
              .sorted()
              .filter(file -> isText(file, charset))
              .toList();
    }
    if (documents.size() < 2) {
      throw new IOException(folder + " has fewer than two text files. Name a folder with more.");
    }
    return documents;
  }

  private static boolean isText(Path file, Charset charset) {
    try {
      read(file, charset);
      return true;
    } catch (IOException e) {
      System.err.println("Leaving out " + file.getFileName() + ": " + e.getMessage());
      return false;
    }
  }

  static String read(Path file, Charset charset) throws IOException {
    if (!Files.isReadable(file) || Files.size(file) > LARGEST) {
      throw new IOException("it is not readable, or larger than " + LARGEST + " bytes.");
    }
    byte[] bytes = Files.readAllBytes(file);
    Charset actual = markedCharset(bytes).orElse(charset);
    try {
      String text = actual.newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
      if (text.indexOf('\0') >= 0) {
        throw new CharacterCodingException();
      }
      String plain = text.replace("\uFEFF", "").replace("\r\n", "\n").replace('\r', '\n');
      return Normalizer.normalize(plain.strip(), Normalizer.Form.NFC);
    } catch (CharacterCodingException e) {
      throw new IOException(
          "it is not " + actual + " text. If it is text, name its encoding with --charset.", e);
    }
  }

  private static Optional<Charset> markedCharset(byte[] bytes) {
    return Stream.of("UTF-32LE", "UTF-32BE", "UTF-8", "UTF-16LE", "UTF-16BE")
        .map(Charset::forName)
        .filter(
            charset -> {
              byte[] mark = "\uFEFF".getBytes(charset);
              return Arrays.equals(
                  bytes, 0, Math.min(mark.length, bytes.length), mark, 0, mark.length);
            })
        .findFirst();
  }
}
