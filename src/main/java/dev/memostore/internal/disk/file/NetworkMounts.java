package dev.memostore.internal.disk.file;

import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Tells the file systems on which a file's length may be stale, which the journal cannot bear. */
public final class NetworkMounts {
  private static final Set<String> TYPES =
      Set.of(
          "nfs",
          "nfs4",
          "cifs",
          "smb3",
          "smbfs",
          "afpfs",
          "afs",
          "webdav",
          "davfs",
          "ceph",
          "glusterfs",
          "lustre",
          "sshfs",
          "s3fs",
          "gcsfuse",
          "rclone",
          "blobfuse",
          "blobfuse2",
          "juicefs");

  private NetworkMounts() {}

  /** Cause and fix if the store is on one; otherwise null. */
  public static @Nullable String warningFor(StoreFiles layout) {
    boolean isWindowsShare = layout.root.toString().startsWith("\\\\");
    String type = isWindowsShare ? "a Windows share" : layout.files.fileSystemType(layout.root);
    if (!isWindowsShare && !TYPES.contains(type.replace("fuse.", ""))) {
      return null;
    }
    return "The store in %s is on a network file system (%s). Machines that use it at the same time can miss each other's removals and overwrite each other's results. Keep the store on a local disk, and share results through a shared tier: remote(uri, secret)."
        .formatted(layout.root, type);
  }
}
