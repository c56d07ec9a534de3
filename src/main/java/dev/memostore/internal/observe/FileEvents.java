package dev.memostore.internal.observe;

import dev.memostore.internal.agent.Event;
import dev.memostore.internal.dependency.DependencyRecorder;
import dev.memostore.internal.dependency.FileAccess;
import dev.memostore.internal.dependency.FileDigests;
import dev.memostore.internal.dependency.FileState;
import dev.memostore.internal.function.Call;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Tells a computation's recorder what its events mean for each path. Thread-safe. */
final class FileEvents {
  private static final Pattern LOG_NAME = Pattern.compile("(?i)(.*[^a-z])?log(s|file)?([^a-z].*)?");

  private final DependencyRecorder recorder;
  private final Call call;
  private final FileDigests digests;

  /** The files and folders of the key, by their absolute names. */
  private final Map<Path, Path> keyed = new HashMap<>();

  /** Those that it wrote to, as the key names them. */
  final Set<Path> writtenInputs = ConcurrentHashMap.newKeySet();

  /**
   * Uses of what is in the key. It vouches for them, so they are not recorded, unless the
   * computation goes on to write there. Null from then on.
   */
  private @Nullable List<Use> coveredByKey = new ArrayList<>();

  private record Use(Path path, FileAccess access) {}

  FileEvents(DependencyRecorder recorder, Call call, FileDigests digests) {
    this.recorder = recorder;
    this.call = call;
    this.digests = digests;
    for (FileState input : call.key.inputs()) {
      keyed.put(input.path().toAbsolutePath().normalize(), input.path());
    }
  }

  /**
   * Takes one event.
   *
   * @param caller asked only where it matters, since it walks the stack
   */
  void on(Event event, Path path, Supplier<Caller> caller) throws IOException {
    Path absolute = path.toAbsolutePath();
    if (Noise.isSystemPath(absolute)
        || (event == Event.LIST
            && Noise.isTemporaryFolder(absolute)
            && caller.get() != Caller.USER)) {
      return;
    }
    switch (event) {
      case READ -> look(path, FileAccess.READ);
      case TEST -> look(path, FileAccess.TEST);
      case LIST -> look(path, FileAccess.LIST);
      case READ_SIZE -> look(path, FileAccess.READ_SIZE);
      case DEPEND_ON -> record(path, FileAccess.READ);
      // A library asks for the time of what it is about to read, whether anyone wants that or not.
      case READ_TIME ->
          record(
              path,
              Files.isDirectory(path)
                  ? FileAccess.LIST
                  : caller.get() == Caller.USER ? FileAccess.READ_TIMES : FileAccess.READ_SIZE);
      case WRITE -> write(path, FileAccess.WRITE);
      case CREATED -> write(path, FileAccess.CREATED);
      case MOVE -> {
        record(path, FileAccess.READ);
        write(path, FileAccess.WRITE);
      }
      case UPDATE -> write(path, Files.exists(path) ? FileAccess.HAND_OVER : FileAccess.WRITE);
      case CREATE_IF_MISSING ->
          write(path, Files.exists(path) ? FileAccess.TEST : FileAccess.WRITE);
      case CREATE_DIRECTORY ->
          write(path, Files.exists(path) ? FileAccess.TEST : FileAccess.CREATE_FOLDER);
      case APPEND ->
          write(
              path,
              LOG_NAME.matcher(String.valueOf(path.getFileName())).matches()
                  ? FileAccess.LOG
                  : FileAccess.APPEND);
      case LOAD_NATIVE_CODE -> record(path, FileAccess.DISCARD);
      case DELETE_ON_EXIT -> {
        // The user's code may return such a file, which the next run must then make again.
        if (caller.get() != Caller.USER) {
          record(path, FileAccess.DISCARD);
        }
      }
      default -> throw new IllegalArgumentException(event + " is not about a file");
    }
  }

  /** To code that is not seen. */
  void handOver(Path path) throws IOException {
    if (!isInKey(path) && !Noise.isSystemPath(path.toAbsolutePath())) {
      record(path, FileAccess.HAND_OVER);
    }
  }

  private void look(Path path, FileAccess access) throws IOException {
    // After a link, ".." is not the folder that its name suggests.
    if (isInKey(path) && !path.toString().contains("..")) {
      synchronized (this) {
        if (coveredByKey != null && coveredByKey.size() < 10 * DependencyRecorder.MOST_FILES) {
          coveredByKey.add(new Use(path, access));
          return;
        }
      }
    }
    recordLook(path, access);
  }

  /** To open a folder, as for syncing it, or to ask for its size, reads nothing that is in it. */
  private void recordLook(Path path, FileAccess access) throws IOException {
    boolean needsFile = access == FileAccess.READ || access == FileAccess.READ_SIZE;
    record(path, needsFile && Files.isDirectory(path) ? FileAccess.TEST : access);
  }

  private void write(Path path, FileAccess access) throws IOException {
    if (access != FileAccess.TEST) {
      beforeWrite(path);
    }
    record(path, access);
  }

  /** Also for a write by a memoized call that it makes, which has a record of its own. */
  void beforeWrite(Path path) throws IOException {
    if (isInKey(path) && !call.isOwnOutput(path) && !digests.passesOver(path)) {
      stopRelyingOnKey();
      writtenInputs.addAll(inputsHolding(path));
    }
  }

  /** Before the first write, everything in the key must still be what was keyed. */
  private synchronized void stopRelyingOnKey() throws IOException {
    List<Use> earlier = coveredByKey;
    coveredByKey = null;
    if (earlier == null) {
      return;
    }
    for (Use use : earlier) {
      recordLook(use.path, use.access);
    }
    for (FileState input : call.key.inputs()) {
      if (!digests.stateOf(input.path(), call.key.outputs()).equals(input)) {
        throw new IOException(input.path() + " changed during the computation.");
      }
    }
  }

  boolean isInKey(Path path) {
    return !keyed.isEmpty() && !inputsHolding(path).isEmpty();
  }

  /** The files and folders of the key that the path is, or lies in. */
  private List<Path> inputsHolding(Path path) {
    List<Path> inputs = new ArrayList<>();
    for (Path part = path.toAbsolutePath().normalize(); part != null; part = part.getParent()) {
      Path input = keyed.get(part);
      if (input != null) {
        inputs.add(input);
      }
    }
    return inputs;
  }

  void record(Path path, FileAccess access) throws IOException {
    recorder.access(path, access, List.of());
  }
}
