package dev.memostore.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.memostore.MemoException;
import dev.memostore.internal.entry.Seal;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Reads secrets from a file or the environment. An option would show them to every process. */
final class Secrets {
  private static final int LONGEST = 1 << 16;

  private Secrets() {}

  static @Nullable String read(
      @Nullable Path file, String variable, Map<String, String> environment) {
    if (file == null) {
      String secret = environment.get(variable);
      // As it is, like the jobs that read the same variable: the seal does the trimming.
      return secret == null || secret.isBlank() ? null : secret;
    }
    // The path is not repeated: it may be the secret itself, typed in the wrong place.
    String cannot = "Cannot read the file given in place of " + variable + ": ";
    try (InputStream in = Files.newInputStream(file)) {
      byte[] bytes = in.readNBytes(LONGEST);
      boolean isUtf16 = bytes.length >= 2 && (bytes[0] & 0xfe) == 0xfe && (bytes[1] & 0xfe) == 0xfe;
      Charset charset = isUtf16 ? StandardCharsets.UTF_16 : UTF_8;
      String secret = Seal.trim(charset.newDecoder().decode(ByteBuffer.wrap(bytes)).toString());
      if (secret.isEmpty()
          || bytes.length == LONGEST
          || secret.chars().anyMatch(c -> c < ' ' && c != '\t')) {
        throw new MemoException(cannot + "it is not one line of text. Put only the secret in it.");
      }
      return secret;
    } catch (CharacterCodingException e) {
      throw new MemoException(cannot + "it is not UTF-8. Save it as that.", e);
    } catch (IOException e) {
      throw new MemoException(cannot + "it is missing or not readable. Check the path.", e);
    }
  }
}
