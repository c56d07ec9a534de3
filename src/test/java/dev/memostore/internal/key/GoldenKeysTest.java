package dev.memostore.internal.key;

import static dev.memostore.internal.key.Keys.keyOf;
import static org.assertj.core.api.Assertions.assertThat;

import dev.memostore.internal.dependency.FileDigests;
import dev.memostore.internal.key.Signature.Role;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Stream;
import org.apache.commons.codec.digest.DigestUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** If one of these fails, the change would silently discard every user's results. */
class GoldenKeysTest {
  @Test
  void aKeyIsTheSha1OfTheDocumentedBytes() {
    HexFormat hex = HexFormat.of();
    String identity = "0f" + hex.formatHex("Billing.invoice".getBytes(StandardCharsets.US_ASCII));
    String noStateOrOutputs = "40" + "00";
    String list = "10" + "0a" + "21" + "02" + "0503000000" + "090161";
    String noVersionCodeOrSettings = "00" + "00".repeat(40);
    assertThat(keyOf(List.of(3, "a")))
        .hasToString(
            DigestUtils.sha1Hex(
                hex.parseHex(identity + "0e" + noStateOrOutputs + list + noVersionCodeOrSettings)));
  }

  @Test
  void valuesKeepTheirKeys() {
    assertThat(
            Stream.of(Samples.language(1), Samples.jdkValues(1), Samples.jdkCollections(1))
                .map(GoldenKeysTest::digestOfKeys))
        .containsExactly(
            "6309b55b2a734a9e5c34f30d88cdb8382bf864af",
            "02dab121acc07c257da61e60f1aa6cc520b5be0e",
            "f94beb240fa1a47c0f944c5f237d9bd2a9cba7c2");
  }

  @Test
  void capturedStateAndOutputsKeepTheirKey() {
    int captured = Integer.parseInt("3");
    Subject job = Keys.subject("job", () -> captured, false, false, Role.BY_NAME);
    assertThat(
            Keys.call(Keys.withOutputs(job, Path.of("out", "a.csv")), Path.of("in", "b.csv")).key())
        .hasToString("20ec2771ad0070ff08cee154419abe7cc2edb58d");
  }

  @Test
  void aTreeKeepsItsDigest(@TempDir Path dir) throws IOException {
    Files.writeString(Files.createDirectory(dir.resolve("sub")).resolve("a.csv"), "abc");
    assertThat(new FileDigests(new Keys.MapNotes(), null).stateOf(dir).digest())
        .hasToString("653953a131f609793f1a094e4999238c98e3ea94");
  }

  private static String digestOfKeys(List<Object> values) {
    return DigestUtils.sha1Hex(values.stream().map(Keys::keyOf).toList().toString());
  }
}
