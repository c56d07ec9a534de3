package dev.memostore.internal.disk.file;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import java.io.IOException;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Objects;

/**
 * Gives what the store creates to those who have its directory, so that a run as root or under a
 * strict umask locks nobody out. Access is only ever added, and no link is followed. What the
 * system does not allow is left undone: {@link ForeignFiles} makes up for it.
 */
public final class Ownership {
  private static final boolean UNIX =
      FileSystems.getDefault().supportedFileAttributeViews().contains("unix");
  private static final int STICKY = 01000;
  private static final int OWNER_ACCESS = 0700;
  private static final int GROUP_ACCESS = 0070;
  private static final int NOT_EXECUTABLE = 0666;
  private static final int PERMISSIONS = 07777;

  private Ownership() {}

  /** Creates the file if it is missing. A failure is left for opening the file to report. */
  public static void createFile(Path file) {
    try {
      if (UNIX && file.toFile().createNewFile()) {
        inherit(file);
      }
    } catch (IOException e) {
      // As above.
    }
  }

  /** Gives something new the owner and the group of its directory, with that group's access. */
  public static void inherit(Path created) {
    inherit(created, GROUP_ACCESS);
  }

  /** As {@link #inherit}, but the group gains no access. */
  static void inheritOwner(Path created) {
    inherit(created, 0);
  }

  private static void inherit(Path created, int groupAccess) {
    if (!UNIX) {
      return;
    }
    try {
      Map<String, Object> directory =
          Files.readAttributes(Objects.requireNonNull(created.getParent()), "unix:uid,gid,mode");
      Map<String, Object> own =
          Files.readAttributes(created, "unix:uid,gid,mode,isDirectory", NOFOLLOW_LINKS);
      boolean inGroup = change(created, "gid", own, number(directory, "gid"));
      int granted = OWNER_ACCESS | (inGroup ? number(directory, "mode") & groupAccess : 0);
      boolean isDirectory = Objects.equals(own.get("isDirectory"), true);
      change(
          created,
          "mode",
          own,
          number(own, "mode") | (isDirectory ? granted : granted & NOT_EXECUTABLE));
      change(created, "uid", own, number(directory, "uid"));
    } catch (IOException e) {
      // It is gone already.
    }
  }

  /** Returns whether the attribute now has the value. */
  private static boolean change(Path path, String name, Map<String, Object> now, int value) {
    return number(now, name) == value
        || trySet(path, name, name.equals("mode") ? value & PERMISSIONS : value);
  }

  private static boolean trySet(Path path, String name, int value) {
    try {
      Files.setAttribute(path, "unix:" + name, value, NOFOLLOW_LINKS);
      return true;
    } catch (IOException notAllowed) {
      return false;
    }
  }

  /** Java does not tell a process its user, but only the owner and root may set the owner. */
  static boolean isMine(Path directory) throws IOException {
    return UNIX && trySet(directory, "uid", (Integer) Files.getAttribute(directory, "unix:uid"));
  }

  /** Whether users may delete only their own files in the directory. */
  static boolean isSticky(Path directory) throws IOException {
    return UNIX && ((Integer) Files.getAttribute(directory, "unix:mode") & STICKY) != 0;
  }

  static String ownerOf(Path path) {
    try {
      return Files.getOwner(path).getName();
    } catch (IOException e) {
      return "another user";
    }
  }

  private static int number(Map<String, Object> attributes, String name) {
    return (Integer) Objects.requireNonNull(attributes.get(name));
  }
}
