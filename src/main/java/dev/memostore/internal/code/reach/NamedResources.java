package dev.memostore.internal.code.reach;

import dev.memostore.internal.code.classfile.ClassOrigin;
import dev.memostore.internal.code.classfile.CodeHasher;
import dev.memostore.internal.code.classfile.Jar;
import dev.memostore.internal.code.classfile.UntrackableException;
import dev.memostore.internal.code.unit.CodeUnit;
import dev.memostore.internal.reflect.ClassBytes;
import java.io.IOException;
import java.io.InputStream;
import java.net.URL;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.apache.commons.codec.digest.DigestUtils;
import org.objectweb.asm.tree.MethodInsnNode;

/**
 * The classpath resources that reached code names by a constant. The name often travels through
 * helpers, so once anything can load a resource, every constant is tried as one.
 */
public final class NamedResources {
  private static final int MAX_NAME = 255;
  private static final Set<String> LOADERS =
      Set.of(
          "getBundle",
          "getResource",
          "getResourceAsStream",
          "getResources",
          "getSystemResource",
          "getSystemResourceAsStream",
          "getSystemResources",
          "resources");

  private final FollowedCode scope;
  private final FingerprintParts parts;
  private final CodeChangeMonitor monitor;
  private final Set<List<Object>> tried = new HashSet<>();
  private final Set<ByteBuffer> added = new HashSet<>();

  public NamedResources(FollowedCode scope, FingerprintParts parts, CodeChangeMonitor watch) {
    this.scope = scope;
    this.parts = parts;
    this.monitor = watch;
  }

  public void addNamedIn(Collection<CodeUnit> bodies, boolean usesJars)
      throws UntrackableException {
    Set<Class<?>> readers = new LinkedHashSet<>();
    boolean bundles = false;
    for (CodeUnit body : bodies) {
      for (List<MethodInsnNode> calls : List.of(body.calls, body.deferredCalls)) {
        for (MethodInsnNode call : calls) {
          if (LOADERS.contains(call.name) && call.desc.contains("Ljava/lang/String;")) {
            readers.add(body.owner);
            bundles |= call.name.equals("getBundle");
          }
        }
      }
    }
    if (readers.isEmpty() && !usesJars) {
      return;
    }
    // A relative name is resolved against the package of some class that the code has at hand.
    Set<String> packages = new TreeSet<>(List.of(""));
    for (CodeUnit body : bodies) {
      if (readers.contains(body.owner)) {
        packages.add(directoryOf(body.owner.getName()));
        for (String named : body.named) {
          packages.add(directoryOf(named));
        }
      }
    }
    for (CodeUnit body : bodies) {
      // Asking a loader is slow, so the wilder guesses for a bundled library stay within its jar.
      Jar jar =
          !body.strings.isEmpty() && scope.isBundled(body.owner)
              ? ClassOrigin.of(body.owner).jar
              : null;
      for (String text : body.strings) {
        if (isName(text) && (!readers.isEmpty() || hasExtension(text))) {
          for (String name : meanings(text, body.owner, packages, bundles)) {
            if (jar == null || jar.has(name) || (text.endsWith(name) && hasExtension(text))) {
              add(name, body.owner, !readers.isEmpty());
            }
          }
        }
      }
    }
  }

  private static List<String> meanings(
      String text, Class<?> user, Set<String> packages, boolean bundles) {
    String name = text.startsWith("classpath:") ? text.substring("classpath:".length()) : text;
    if (name.startsWith("/")) {
      return List.of(name.substring(1));
    }
    List<String> names = new ArrayList<>(List.of(directoryOf(user.getName()) + name));
    for (String directory : packages) {
      names.add(directory + name);
    }
    if (bundles) {
      names.add(name.replace('.', '/') + ".properties");
    }
    return names;
  }

  private void add(String name, Class<?> user, boolean isRead) throws UntrackableException {
    ClassLoader loader = user.getClassLoader();
    if (loader == null
        || !isName(name)
        || name.startsWith("/")
        || Jar.isPackaging(name)
        || !tried.add(List.of(name, loader, user.getModule()))) {
      return;
    }
    try {
      List<URL> urls = Collections.list(loader.getResources(name));
      for (int i = 0; i < urls.size(); i++) {
        add(name, urls.get(i), i, loader, isRead);
      }
      // A named module hides its resources from its loader.
      boolean hidden = urls.isEmpty() && user.getModule().isNamed();
      byte[] content = hidden ? ClassOrigin.of(user).read(name) : null;
      if (content != null && content.length > 0) {
        ClassOrigin.of(user).requireUnchanged(name, loader);
        record(name, 0, DigestUtils.sha1(content));
      }
    } catch (IllegalArgumentException notAName) {
      // No resource can be called that, so the code cannot read one either.
    } catch (IOException e) {
      throw UntrackableException.unreadable("the resource " + name, e.toString());
    }
  }

  private void add(String name, URL url, int rank, ClassLoader loader, boolean isRead)
      throws IOException, UntrackableException {
    Path file = url.getProtocol().equals("file") ? ClassOrigin.fileOf(url) : null;
    if (url.toString().startsWith("jrt:/java.") || url.toString().startsWith("jrt:/jdk.")) {
      return;
    }
    if (file != null) {
      // With "." on the class path, the name of any input or output file is a resource's too.
      if (Files.isDirectory(file) || (!isRead && file.equals(Path.of(name).toAbsolutePath()))) {
        return;
      }
      monitor.addFile(file);
    }
    try (InputStream in = ClassBytes.open(url)) {
      int first = in.read();
      if (first >= 0) { // a jar's directories read as empty
        byte[] hash = DigestUtils.updateDigest(startedWith(first), in).digest();
        ClassOrigin.requireUnchanged(url, loader);
        record(name, rank, hash);
      }
    }
  }

  private static MessageDigest startedWith(int first) {
    return DigestUtils.updateDigest(DigestUtils.getSha1Digest(), new byte[] {(byte) first});
  }

  private void record(String name, int rank, byte[] content) {
    byte[] hash = new CodeHasher().name("resource").name(name).number(rank).bytes(content).finish();
    if (added.add(ByteBuffer.wrap(hash))) {
      parts.add("resource " + name, hash);
    }
  }

  private static String directoryOf(String className) {
    String path = className.replace('.', '/');
    return path.substring(0, path.lastIndexOf('/') + 1);
  }

  private static boolean isName(String text) {
    if (text.isBlank() || text.length() > MAX_NAME || text.endsWith("/")) {
      return false;
    }
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (c < ' ' || c == '\\' || c == '*') {
        return false;
      }
    }
    return true;
  }

  private static boolean hasExtension(String text) {
    int dot = text.lastIndexOf('.');
    return dot > 0 && dot < text.length() - 1 && text.indexOf(' ', dot) < 0;
  }
}
