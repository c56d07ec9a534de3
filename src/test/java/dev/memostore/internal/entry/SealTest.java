package dev.memostore.internal.entry;

import static dev.memostore.testing.Noise.noise;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.memostore.MemoException;
import dev.memostore.testing.BytesEntry;
import dev.memostore.testing.ChildJvm;
import dev.memostore.testing.LogCapture;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SealTest {
  private static final String SECRET = "0123456789abcdef0123456789abcdef";
  private static final byte[] SALT = {1, 2, 3};
  private static final Seal SEAL = Seal.of(SECRET, SALT);
  private static final byte[] CONTEXT = "context".getBytes(UTF_8);
  private static final Header HEADER = new Header(new Key(1, 2, 3), "f", 4, 5, 6, 7);
  private static final int CHUNK = 65_536;
  private static final int PREFIX = 25;
  private static final int SEALED_CHUNK = CHUNK + 16;

  private static byte[] written(Payload payload) throws IOException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    payload.writeTo(out);
    return out.toByteArray();
  }

  private static void assertBroken(byte[] sealed) {
    assertThatThrownBy(() -> SEAL.open(CONTEXT, sealed)).isInstanceOf(BrokenSealException.class);
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 496, 497, CHUNK - 1, CHUNK, CHUNK + 1, 2 * CHUNK, 200_000})
  void anEntryComesBackWithItsSize(int size) throws IOException {
    byte[] plain = noise(size);
    Payload inOddSteps =
        out -> {
          for (int at = 0, step = 1; at < size; at += step, step = step * 3 + 1) {
            out.write(plain, at, Math.min(step, size - at));
          }
        };
    byte[] sealed = written(SEAL.seal(HEADER, inOddSteps));
    Entry opened = SEAL.open(new BytesEntry(HEADER, sealed));
    assertThat(opened.open().readAllBytes()).isEqualTo(plain);
    assertThat(opened.size()).isEqualTo(size);
    assertThat(sealed).hasSize(size + 41 + size / CHUNK * 16);
    assertThat(Seal.sealedSize(size)).isEqualTo(sealed.length);
  }

  /** The samples were made from the documented format, with Python's cryptography package. */
  @Test
  void theFormatIsTheDocumentedOne() throws IOException {
    HexFormat hex = HexFormat.of();
    byte[] message =
        hex.parseHex(
            "01000102030405060708090a0b0c0d0e0f1011121314151617e70aab9f7fa143ea5935c7cc9b88261ebc6a17e4d5");
    byte[] entry =
        hex.parseHex(
            "01000102030405060708090a0b0c0d0e0f1011121314151617971e68def022338c4fd1898f14b14e8b320cfee05c");
    assertThat(hex.formatHex(SEAL.check()))
        .isEqualTo("5fe6c697e2e78f8e05545727d528e21d200dde2f66afcfe2f19c45245b61ed49");
    assertThat(SEAL.open(CONTEXT, message)).asString(UTF_8).isEqualTo("hello");
    assertThat(SEAL.open(new BytesEntry(HEADER, entry)).open()).hasContent("hello");
  }

  @Test
  void anEntryIsBoundToEveryFieldOfItsHeader() throws IOException {
    byte[] sealed = written(SEAL.seal(HEADER, out -> out.write(1)));
    Key key = HEADER.key();
    for (Header other :
        List.of(
            new Header(new Key(1, 2, 0), "f", 4, 5, 6, 7),
            new Header(key, "g", 4, 5, 6, 7),
            new Header(key, "f", 0, 5, 6, 7),
            new Header(key, "f", 4, 0, 6, 7),
            new Header(key, "f", 4, 5, 0, 7),
            new Header(key, "f", 4, 5, 6, 0))) {
      assertThatThrownBy(() -> SEAL.open(new BytesEntry(other, sealed)).open().read())
          .isInstanceOf(BrokenSealException.class);
    }
  }

  @Test
  void anotherSecretSaltOrContextDoesNotOpen() {
    for (Seal other : List.of(Seal.of(SECRET + "x", SALT), Seal.of(SECRET, new byte[0]))) {
      assertThat(other.check()).isNotEqualTo(SEAL.check());
      assertThat(other.name(CONTEXT)).isNotEqualTo(SEAL.name(CONTEXT));
      assertBroken(other.seal(CONTEXT, noise(10)));
    }
    assertBroken(SEAL.seal(new byte[0], noise(10)));
  }

  @Test
  void everyFlippedByteAndEveryOtherLengthIsNoticed() {
    byte[] sealed = SEAL.seal(CONTEXT, noise(20));
    for (int i = 0; i < sealed.length; i++) {
      byte[] flipped = sealed.clone();
      flipped[i] ^= 1;
      assertBroken(flipped);
      assertBroken(Arrays.copyOf(sealed, i));
    }
    assertBroken(Arrays.copyOf(sealed, sealed.length + 1));
  }

  @Test
  void chunksCannotBeDroppedMovedOrTakenFromAnotherMessage() {
    byte[] plain = noise(2 * CHUNK);
    byte[] sealed = SEAL.seal(CONTEXT, plain);
    assertBroken(Arrays.copyOf(sealed, PREFIX + SEALED_CHUNK));
    assertBroken(Arrays.copyOf(sealed, PREFIX + 2 * SEALED_CHUNK));

    byte[] moved = sealed.clone();
    System.arraycopy(sealed, PREFIX, moved, PREFIX + SEALED_CHUNK, SEALED_CHUNK);
    System.arraycopy(sealed, PREFIX + SEALED_CHUNK, moved, PREFIX, SEALED_CHUNK);
    assertBroken(moved);

    byte[] mixed = SEAL.seal(CONTEXT, plain);
    System.arraycopy(sealed, PREFIX, mixed, PREFIX, SEALED_CHUNK);
    assertBroken(mixed);
  }

  @Test
  void noByteOfADamagedChunkOrAfterItIsHandedOut() throws IOException {
    byte[] plain = noise(3 * CHUNK);
    byte[] sealed = SEAL.seal(CONTEXT, plain);
    sealed[PREFIX + 2 * SEALED_CHUNK - 20] ^= 1;
    InputStream in = SEAL.open(CONTEXT, new ByteArrayInputStream(sealed));
    assertThat(in.readNBytes(CHUNK)).isEqualTo(Arrays.copyOf(plain, CHUNK));
    assertThatThrownBy(in::read).isInstanceOf(BrokenSealException.class);
    assertThatThrownBy(in::read).isInstanceOf(BrokenSealException.class);
  }

  @Test
  void aPayloadThatFailsLeavesNoValidMessage() {
    ByteArrayOutputStream sealed = new ByteArrayOutputStream();
    Payload failing =
        out -> {
          try (out) {
            out.write(noise(CHUNK + 5));
            throw new IOException("gave up");
          }
        };
    assertThatThrownBy(() -> SEAL.seal(CONTEXT, failing).writeTo(sealed)).hasMessage("gave up");
    assertBroken(sealed.toByteArray());
  }

  @Test
  void aShortSecretIsRefusedWithoutBeingShown() {
    assertThatThrownBy(() -> Seal.of(SECRET.substring(1), SALT))
        .isInstanceOf(MemoException.class)
        .hasMessageContaining("shorter than 32 characters")
        .hasMessageNotContaining("abcdef");
  }

  /** Seals and opens 24 MB. */
  public static final class Streaming {
    public static void main(String[] args) throws IOException {
      Payload large =
          out -> {
            for (int i = 0; i < 240; i++) {
              out.write(new byte[100_000]);
            }
          };
      try (OutputStream out = Files.newOutputStream(Path.of(args[0]))) {
        SEAL.seal(CONTEXT, large).writeTo(out);
      }
      try (InputStream in = SEAL.open(CONTEXT, Files.newInputStream(Path.of(args[0])))) {
        System.out.println(in.transferTo(OutputStream.nullOutputStream()));
      }
    }
  }

  @Test
  void aMessageLargerThanTheHeapIsStreamed(@TempDir Path dir) {
    ProcessBuilder child =
        ChildJvm.java(
            "-Xmx12m", "-cp", ChildJvm.CLASS_PATH, Streaming.class.getName(), dir.resolve("big"));
    assertThat(ChildJvm.run(child).succeeded().lines()).containsExactly("24000000");
  }

  @Test
  void whatSurroundsASecretMakesNoDifferenceToALock() {
    String secret = "0123456789abcdef".repeat(2);
    byte[] salt = new byte[16];
    List<String> spellings =
        List.of(secret, secret + "\r", secret + "\r\n", "\uFEFF" + secret + "\r");
    try (LogCapture log = new LogCapture()) {
      for (String sealedWith : spellings) {
        byte[] untrimmed =
            ByteBuffer.allocate(Seal.LOCK_BYTES)
                .put(salt)
                .put(Seal.of(sealedWith, salt).check())
                .array();
        for (String given : spellings) {
          assertThat(Seal.unlock(given, untrimmed).check())
              .isEqualTo(Seal.of(sealedWith, salt).check());
          assertThat(Seal.unlock(given, Seal.newLock("\t" + sealedWith))).isNotNull();
        }
        assertThat(Seal.unlock(secret + "x", untrimmed)).isNull();
      }
      String odd = "  " + secret + "\t";
      assertThat(
              Seal.unlock(
                  odd,
                  ByteBuffer.allocate(Seal.LOCK_BYTES)
                      .put(salt)
                      .put(Seal.of(odd, salt).check())
                      .array()))
          .isNotNull();
      assertThat(log.warnings())
          .isNotEmpty()
          .allMatch(warning -> warning.contains("white space") && !warning.contains(secret));
    }
  }
}
