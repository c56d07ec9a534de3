package dev.memostore.internal.observe;

import dev.memostore.Reason;
import dev.memostore.internal.agent.Event;
import dev.memostore.internal.agent.JvmProperties;
import dev.memostore.internal.code.ProcessCommands;
import dev.memostore.internal.dependency.Dependency;
import dev.memostore.internal.dependency.DependencyRecorder;
import dev.memostore.internal.dependency.EmbeddedDatabases;
import dev.memostore.internal.dependency.FileAccess;
import dev.memostore.internal.dependency.FileDigests;
import dev.memostore.internal.dependency.UntrackedUse;
import dev.memostore.internal.function.Call;
import dev.memostore.internal.function.Computation;
import dev.memostore.internal.function.Verdict;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Puts the events of one computation into its record. Thread-safe. */
final class RecordedEvents {

  private static final Pattern FILE_NAME = Pattern.compile(".*\\w\\.[a-zA-Z]\\w*");

  private static final String DECLARE_FOLDER =
      "Declare their folder with MemoStore.dependsOn, and give the function a version.";
  private static final String READ_BY_NAME =
      "Read the ones that it needs by name, or give the function a version.";

  final FileEvents files;

  private final Call call;
  private final Computation computation;
  private final DependencyRecorder recorder;
  private final Class<?> home;

  /** Properties that are recorded, or that it has set itself. Neither needs another look. */
  private final Set<String> settledProperties = ConcurrentHashMap.newKeySet();

  private volatile boolean hasUsedNetwork;

  /**
   * Where an event comes from: the stack, or an initializer that ran earlier. Who made that one's
   * calls is no longer known, and a library's is the guess that counts least.
   */
  private record Origin(Class<?> home, @Nullable String initializer) {
    Caller ofSetting() {
      return initializer == null ? Caller.ofSetting(home) : Caller.LIBRARY;
    }

    Caller ofOperation() {
      return initializer == null ? Caller.ofOperation(home) : Caller.LIBRARY;
    }

    String place() {
      return initializer == null ? Caller.place(home) : " in " + initializer;
    }
  }

  RecordedEvents(
      Call call, Computation computation, DependencyRecorder recorder, FileDigests digests) {
    this.call = call;
    this.computation = computation;
    this.recorder = recorder;
    this.home = call.function.signature().code().home;
    this.files = new FileEvents(recorder, call, digests);
  }

  void add(Event event, Object subject) {
    if (event == Event.REUSE) {
      addEarlier((List<?>) subject, "a lazy field", true);
    } else {
      add(event, subject, new Origin(home, null));
    }
  }

  /**
   * Takes on what an initializer has read.
   *
   * @param isOwn false for a library's, which may well have changed its own settings since
   */
  void addEarlier(List<?> reads, String initializer, boolean isOwn) {
    for (Object read : reads) {
      Object[] parts = (Object[]) read;
      Event event = Event.of(parts[0]);
      if (!(Boolean) parts[2]) {
        add(event, parts[1], new Origin(home, initializer));
      } else if (isOwn || event == Event.READ) {
        computation.spoil(
            new Verdict(
                Reason.KEY_CHANGED,
                parts[1]
                    + " has changed since "
                    + initializer
                    + " read it, so this JVM works with the old one. Start the program again."));
      }
    }
  }

  private void add(Event event, Object subject, Origin origin) {
    try {
      switch (event) {
        case READ_PROPERTY -> readProperty((String) subject, origin);
        case SET_PROPERTY -> settledProperties.add((String) subject);
        case READ_VARIABLE -> readVariable(subject.toString(), origin.ofSetting());
        case READ_RESOURCE -> readResource((String) subject);
        case READ_ALL -> readAll(subject, origin);
        case TOO_MANY ->
            recorder.add(
                new UntrackedUse(
                    "more files than can be remembered" + origin.place(), DECLARE_FOLDER));
        case USE_NETWORK -> useNetwork(origin);
        case START_PROCESS -> startProcess((ProcessBuilder) subject, origin);
        case OPEN_DATABASE -> openDatabase((String) subject);
        default -> files.on(event, pathOf(subject), origin::ofOperation);
      }
    } catch (IOException | InvalidPathException e) {
      spoil(e);
    }
  }

  void mayHaveRead(Path file) {
    try {
      if (Files.isRegularFile(file) && !Noise.isSystemPath(file.toAbsolutePath())) {
        files.record(file, FileAccess.READ_UNSEEN);
      }
    } catch (IOException onlyAGuess) {
      // Then native code could not read it either.
    }
  }

  void beforeWriteByACall(Object file) {
    try {
      files.beforeWrite(pathOf(file));
    } catch (IOException | InvalidPathException e) {
      spoil(e);
    }
  }

  private static Path pathOf(Object file) {
    return file instanceof Path path ? path : Path.of(file.toString());
  }

  private void spoil(Exception cause) {
    computation.spoil(
        new Verdict(Reason.NOT_STORABLE, "what it uses cannot be checked: " + cause.getMessage()));
  }

  private void readProperty(String name, Origin origin) throws IOException {
    if (!name.isEmpty()
        && !settledProperties.contains(name)
        && counts(origin.ofSetting(), JvmProperties.contains(name))) {
      settledProperties.add(name);
      recorder.read(Dependency.Kind.PROPERTY, name, call.function.loader);
    }
  }

  private void readVariable(String name, Caller caller) throws IOException {
    if (counts(caller, Noise.isMachineVariable(name))) {
      recorder.read(Dependency.Kind.VARIABLE, name, call.function.loader);
    }
  }

  /** A library may be reading the setting for the user. */
  private static boolean counts(Caller caller, boolean describesTheMachine) {
    return caller == Caller.USER || (caller == Caller.LIBRARY && !describesTheMachine);
  }

  private void readResource(String name) throws IOException {
    if (!Noise.isCodeResource(name)) {
      recorder.read(Dependency.Kind.RESOURCE, name, call.function.loader);
    }
  }

  private void readAll(Object what, Origin origin) {
    if (origin.ofSetting() == Caller.USER) {
      recorder.add(new UntrackedUse(what + origin.place(), READ_BY_NAME));
    }
  }

  private void useNetwork(Origin origin) {
    if (!hasUsedNetwork) {
      hasUsedNetwork = true;
      recorder.add(
          new UntrackedUse("the network" + origin.place(), UntrackedUse.SET_TTL_OR_VERSION));
    }
  }

  /** What a program does with the files that it is named is not seen, only what it leaves. */
  private void startProcess(ProcessBuilder process, Origin origin) throws IOException {
    List<?> command = process.command();
    if (command.isEmpty()
        || (Noise.isMachineQuery(String.valueOf(command.get(0)))
            && origin.ofOperation() != Caller.USER)) {
      return;
    }
    Path folder = process.directory() == null ? Path.of("") : process.directory().toPath();
    boolean isToldItsData = process.redirectInput().file() != null;
    for (Object argument : command) {
      for (String word : ProcessCommands.wordsOf(String.valueOf(argument))) {
        isToldItsData |= !word.startsWith("-") && handOver(folder, word);
      }
    }
    if (!isToldItsData) {
      recorder.add(
          new UntrackedUse(
              "the child process " + command.get(0) + origin.place(), ProcessCommands.FIX));
    }
    redirect(process.redirectInput());
    redirect(process.redirectOutput());
    redirect(process.redirectError());
  }

  /** Returns whether the name is that of data, and not of a program. */
  private boolean handOver(Path folder, String name) {
    try {
      Path path = folder.resolve(name);
      boolean isFile = Files.isRegularFile(path);
      if (isFile
          ? !path.startsWith("/usr") && !path.startsWith("/bin")
          : Files.notExists(path) && FILE_NAME.matcher(name).matches()) {
        files.handOver(path);
      }
      return isFile
          ? !ProcessCommands.isProgram(path)
          : Files.isDirectory(path) && files.isInKey(path);
    } catch (IOException | InvalidPathException notAFileAfterAll) {
      return false;
    }
  }

  private void redirect(ProcessBuilder.Redirect redirect) throws IOException {
    File file = redirect.file();
    if (file != null) {
      Event event =
          switch (redirect.type()) {
            case READ -> Event.READ;
            case APPEND -> Event.APPEND;
            default -> Event.WRITE;
          };
      files.on(event, file.toPath(), () -> Caller.USER);
    }
  }

  /** A server's socket is noticed by itself. */
  private void openDatabase(String url) throws IOException {
    for (Path file : Objects.requireNonNullElse(EmbeddedDatabases.filesOf(url), List.<Path>of())) {
      files.record(file, FileAccess.READ_AND_TIDY);
    }
  }
}
