package dev.memostore.internal.code.classfile;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.zip.CRC32;
import java.util.zip.ZipException;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassReader;

/** An open jar, seen as this JDK's class loaders see it. It closes when it is collected. */
public final class Jar {
  private static final int CONSTANT_CLASS = 7;

  private final JarFile file;
  private final Map<String, List<String>> mentions = new HashMap<>();
  private final Map<String, byte[]> hashes = new HashMap<>();

  Jar(Path path) throws IOException {
    this(new JarFile(path.toFile(), false, JarFile.OPEN_READ, Runtime.version()));
  }

  Jar(JarFile file) {
    this.file = file;
  }

  public boolean has(String name) {
    return file.getJarEntry(name) != null;
  }

  byte @Nullable [] read(String name) throws IOException {
    JarEntry entry = file.getJarEntry(name);
    if (entry == null || entry.isDirectory()) {
      return null;
    }
    try (InputStream in = file.getInputStream(entry)) {
      byte[] bytes = in.readNBytes(Math.toIntExact(entry.getSize()));
      CRC32 crc = new CRC32();
      crc.update(bytes);
      if (crc.getValue() != entry.getCrc()) {
        throw new ZipException(file.getName() + " was overwritten while it was open");
      }
      return bytes;
    }
  }

  /**
   * Over the name, CRC and size of each entry, by name, without what only packaging writes.
   *
   * @param folder empty for the whole jar
   */
  public byte[] hash(String folder) {
    byte[] hash = hashes.get(folder);
    if (hash == null) {
      Map<String, JarEntry> entries = new TreeMap<>();
      for (JarEntry entry : Collections.list(file.entries())) {
        if (!entry.isDirectory()
            && entry.getName().startsWith(folder)
            && !isPackaging(entry.getName())) {
          entries.put(entry.getName(), entry);
        }
      }
      CodeHasher hasher = new CodeHasher().name("jar").number(file.isMultiRelease() ? 1 : 0);
      for (JarEntry entry : entries.values()) {
        hasher.name(entry.getName()).number((int) entry.getCrc()).wide(entry.getSize());
      }
      hash = hasher.finish();
      hashes.put(folder, hash);
    }
    return hash;
  }

  public static boolean isPackaging(String name) {
    return name.startsWith("META-INF/")
        && (name.equals(JarFile.MANIFEST_NAME)
            || name.startsWith("META-INF/maven/")
            || name.endsWith("/INDEX.LIST")
            || name.endsWith(".SF")
            || name.endsWith(".RSA")
            || name.endsWith(".DSA")
            || name.endsWith(".EC"));
  }

  /** The classes that a class of this jar names; null if it is not in this jar. */
  public @Nullable List<String> mentionsOf(String className) throws IOException {
    List<String> names = mentions.get(className);
    if (names == null) {
      byte[] bytes = read(className + ".class");
      if (bytes == null) {
        return null;
      }
      names = classConstants(bytes);
      mentions.put(className, names);
    }
    return names;
  }

  private static List<String> classConstants(byte[] bytes) {
    // ASM refuses a version that it does not know, though it can read the constant pool.
    bytes[6] = 0;
    bytes[7] = 61;
    ClassReader reader = new ClassReader(bytes);
    char[] buffer = new char[reader.getMaxStringLength()];
    List<String> names = new ArrayList<>();
    for (int i = 1; i < reader.getItemCount(); i++) {
      int offset = reader.getItem(i);
      if (offset > 0 && bytes[offset - 1] == CONSTANT_CLASS) {
        String name = reader.readUTF8(offset, buffer);
        if (!name.startsWith("java/") && !name.startsWith("[")) {
          names.add(name.intern());
        }
      }
    }
    return names;
  }
}
