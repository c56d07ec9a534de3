package dev.memostore.testing;

import java.util.Random;

/** Incompressible bytes that depend only on their number. */
public final class Noise {
  private Noise() {}

  public static byte[] noise(int length) {
    byte[] bytes = new byte[length];
    new Random(length).nextBytes(bytes);
    return bytes;
  }
}
