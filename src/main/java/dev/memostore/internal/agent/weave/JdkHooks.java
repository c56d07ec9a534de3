package dev.memostore.internal.agent.weave;

import dev.memostore.internal.agent.Event;
import dev.memostore.internal.agent.Hook;
import dev.memostore.internal.agent.weave.HookCall.OwnField;
import dev.memostore.internal.agent.weave.HookCall.Parameter;
import dev.memostore.internal.agent.weave.HookSite.Placement;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Where the hooks go in the JDK, as of releases 17 to 25 on Unix. */
final class JdkHooks {
  static final int NEWEST_KNOWN_RELEASE = 25;
  static final String FORK_JOIN_TASK = "java/util/concurrent/ForkJoinTask";
  static final String STAGE_PREFIX = "java/util/concurrent/CompletableFuture$";
  static final String FILE_PROVIDER = "sun/nio/fs/UnixFileSystemProvider";

  /** The provider's public methods that need no hook. One that is not known may be a way around. */
  static final Set<String> HARMLESS_IN_PROVIDER =
      Set.of(
          "<init>",
          "getScheme",
          "newFileSystem",
          "getFileSystem",
          "getPath",
          "getFileAttributeView",
          "readAttributes",
          "isSameFile",
          "isHidden",
          "getFileStore",
          "getSunPathForSocketFile");

  private static final Parameter THIS = new Parameter(0);
  private static final Parameter FIRST = new Parameter(1);
  private static final Parameter SECOND = new Parameter(2);
  private static final String STRING = "Ljava/lang/String;";
  private static final String CLASS = "Ljava/lang/Class;";

  private static final Map<String, List<HookSite>> SITES = new HashMap<>();

  /** For the stages of a {@code CompletableFuture}, which also run outside any pool. */
  private static final List<HookSite> STAGE =
      List.of(site("tryFire(I)", Placement.IN_CONTEXT, Hook.ENTER_TASK).optional());

  /** Classes that not every release or run-time image has. */
  static final Set<String> OPTIONAL =
      Set.of(
          "java/lang/VirtualThread",
          "jdk/internal/net/http/HttpClientImpl",
          "java/util/logging/FileHandler",
          "java/util/logging/SocketHandler");

  static {
    oldFiles();
    newFiles();
    settings();
    classLoading();
    threads();
    otherPrograms();
  }

  private JdkHooks() {}

  static Set<String> classes() {
    return SITES.keySet();
  }

  static @Nullable List<HookSite> sitesIn(String className) {
    return className.startsWith(STAGE_PREFIX) ? STAGE : SITES.get(className);
  }

  private static void oldFiles() {
    add("java/io/FileInputStream", report("open(", Event.READ, FIRST));
    add("java/io/FileOutputStream", entry("open(", Hook.OPEN_OUTPUT_STREAM, FIRST, SECOND));
    add("java/io/RandomAccessFile", entry("open(", Hook.OPEN_RANDOM_ACCESS, FIRST, SECOND));
    OwnField path = new OwnField("path", STRING);
    add(
        "java/io/File",
        report("exists(", Event.TEST, path),
        report("isFile(", Event.TEST, path),
        report("isDirectory(", Event.TEST, path),
        report("canRead(", Event.TEST, path),
        report("canWrite(", Event.TEST, path),
        report("canExecute(", Event.TEST, path),
        report("length(", Event.READ_SIZE, path),
        report("lastModified(", Event.READ_TIME, path),
        report("normalizedList(", Event.LIST, path),
        report("createNewFile(", Event.CREATE_IF_MISSING, path),
        report("delete(", Event.WRITE, path),
        report("deleteOnExit(", Event.DELETE_ON_EXIT, path),
        report("mkdir(", Event.CREATE_DIRECTORY, path),
        report("renameTo(", Event.MOVE, path),
        report("renameTo(", Event.WRITE, FIRST),
        new HookSite(
            "createTempFile(" + STRING + STRING + "Ljava/io/File;",
            Placement.EXIT,
            HookCall.of(Event.CREATED, HookCall.TOP),
            true));
    // These two keep files open, so a second use may not open anything.
    add(
        "java/util/zip/ZipFile",
        reportAndMute("<init>(Ljava/io/File;ILjava/nio/charset/Charset;)", Event.READ, FIRST));
    add(
        "sun/net/www/protocol/jar/JarURLConnection",
        site("connect(", Placement.MUTED, Hook.OPEN_JAR_URL, THIS));
  }

  private static void newFiles() {
    add(
        FILE_PROVIDER,
        entry("newByteChannel(", Hook.OPEN_CHANNEL, FIRST, SECOND),
        entry("newFileChannel(", Hook.OPEN_CHANNEL, FIRST, SECOND),
        entry("newAsynchronousFileChannel(", Hook.OPEN_CHANNEL, FIRST, SECOND),
        report("newDirectoryStream(", Event.LIST, FIRST),
        report("createDirectory(", Event.CREATE_DIRECTORY, FIRST),
        report("implDelete(", Event.WRITE, FIRST),
        report("copy(", Event.READ, FIRST),
        report("copy(", Event.WRITE, SECOND),
        report("move(", Event.MOVE, FIRST),
        report("move(", Event.WRITE, SECOND),
        report("createSymbolicLink(", Event.WRITE, FIRST),
        report("createLink(", Event.READ, SECOND),
        report("createLink(", Event.WRITE, FIRST),
        report("readSymbolicLink(", Event.TEST, FIRST),
        report("checkAccess(", Event.TEST, FIRST));
    for (String test :
        List.of(
            "exists(",
            "isDirectory(",
            "isRegularFile(",
            "isReadable(",
            "isWritable(",
            "isExecutable(",
            "readAttributesIfExists(")) {
      add(FILE_PROVIDER, report(test, Event.TEST, FIRST).optional());
    }
    OwnField file = new OwnField("file", "Lsun/nio/fs/UnixPath;");
    add(
        "sun/nio/fs/UnixFileAttributeViews$Basic",
        report("readAttributes()", Event.TEST, file),
        site("readAttributes()", Placement.EXIT, Hook.ATTRIBUTES_READ, HookCall.TOP, file));
    add(
        "sun/nio/fs/UnixFileAttributeViews$Posix",
        report("readAttributes()", Event.READ_SIZE, file));
    add(
        "sun/nio/fs/UnixFileAttributes$UnixAsBasicFileAttributes",
        entry("size(", Hook.USE_ATTRIBUTES, Event.READ_SIZE, THIS),
        entry("lastModifiedTime(", Hook.USE_ATTRIBUTES, Event.READ_TIME, THIS),
        entry("creationTime(", Hook.USE_ATTRIBUTES, Event.READ_TIME, THIS));
  }

  private static void settings() {
    for (String read :
        List.of("getProperty(" + STRING + ")", "get(", "getOrDefault(", "containsKey(")) {
      add(
          "java/util/Properties",
          entry(read, Hook.USE_PROPERTIES, Event.READ_PROPERTY, THIS, FIRST));
    }
    for (String all : List.of("entrySet(", "keySet(", "keys(", "forEach(")) {
      add(
          "java/util/Properties",
          entry(all, Hook.USE_PROPERTIES, Event.READ_ALL, THIS, "all system properties"));
    }
    add(
        "java/util/Properties",
        entry("put(", Hook.USE_PROPERTIES, Event.SET_PROPERTY, THIS, FIRST));
    add(
        "java/lang/ProcessEnvironment$StringEnvironment",
        report("get(", Event.READ_VARIABLE, FIRST),
        report("containsKey(", Event.READ_VARIABLE, FIRST),
        report("entrySet(", Event.READ_ALL, "all environment variables"),
        report("keySet(", Event.READ_ALL, "all environment variables"));
  }

  private static void classLoading() {
    String domain = "Ljava/security/ProtectionDomain;)";
    add(
        "java/lang/ClassLoader",
        HookSite.muted("loadClass(" + STRING + ")"),
        HookSite.muted("loadClass(Ljava/lang/Module;"),
        HookSite.muted("loadLibrary(" + CLASS + STRING),
        reportAndMute("loadLibrary(" + CLASS + "Ljava/io/File;", Event.LOAD_NATIVE_CODE, SECOND),
        reportAndMute("getResource(", Event.READ_RESOURCE, FIRST),
        reportAndMute("getResources(", Event.READ_RESOURCE, FIRST),
        reportAndMute("getResourceAsStream(", Event.READ_RESOURCE, FIRST),
        entry(
            "defineClass(" + STRING + "[BII" + domain,
            Hook.DEFINE_CLASS,
            THIS,
            SECOND,
            new Parameter(5),
            new Parameter(3),
            new Parameter(4)),
        entry(
            "defineClass(" + STRING + "Ljava/nio/ByteBuffer;" + domain,
            Hook.DEFINE_CLASS,
            THIS,
            SECOND,
            new Parameter(3)));
    add("java/lang/CompoundEnumeration", HookSite.muted("next("));
    add(
        "java/net/URLClassLoader",
        reportAndMute("getResourceAsStream(", Event.READ_RESOURCE, FIRST));
    add(
        "jdk/internal/loader/BuiltinClassLoader",
        reportAndMute("findResource(" + STRING + STRING, Event.READ_RESOURCE, SECOND),
        reportAndMute("findResourceAsStream(", Event.READ_RESOURCE, SECOND));
    add("java/util/jar/JarFile", entry("getInputStream(", Hook.READ_JAR_ENTRY, THIS));
    String type = "Ljava/lang/invoke/MethodType;";
    add(
        "java/lang/invoke/InnerClassLambdaMetafactory",
        site(
            "spinInnerClass(",
            Placement.EXIT,
            Hook.DEFINE_LAMBDA,
            HookCall.TOP,
            new OwnField("targetClass", CLASS),
            new OwnField("interfaceClass", CLASS),
            new OwnField("interfaceMethodName", STRING),
            new OwnField("interfaceMethodType", type),
            new OwnField("implInfo", "Ljava/lang/invoke/MethodHandleInfo;"),
            new OwnField("dynamicMethodType", type),
            new OwnField("altInterfaces", "[" + CLASS),
            new OwnField("altMethods", "[" + type)));
  }

  private static void threads() {
    add("java/lang/Thread", entry("start(", Hook.START_THREAD, THIS));
    add("java/lang/VirtualThread", entry("start(", Hook.START_THREAD, THIS));
    add(
        FORK_JOIN_TASK,
        site("<init>(", Placement.CAPTURE, Hook.CAPTURE),
        site("doExec(", Placement.IN_CONTEXT, Hook.ENTER_TASK));
    add(
        "java/util/concurrent/ThreadPoolExecutor",
        entry("execute(", Hook.SUBMIT, FIRST),
        site("runWorker(", Placement.AROUND_RUN, Hook.NEXT_TASK, HookCall.TOP));
    add(
        "java/util/concurrent/ScheduledThreadPoolExecutor",
        entry("delayedExecute(", Hook.SUBMIT, FIRST),
        entry("reExecutePeriodic(", Hook.SUBMIT, FIRST));
    add("java/util/Timer", entry("sched(", Hook.SUBMIT, FIRST));
    add(
        "java/util/TimerThread",
        site("mainLoop(", Placement.AROUND_RUN, Hook.NEXT_TASK, HookCall.TOP));
    for (String queue :
        List.of(
            "LinkedBlockingQueue",
            "ArrayBlockingQueue",
            "PriorityBlockingQueue",
            "SynchronousQueue")) {
      queue(queue, "", "");
    }
    queue("LinkedBlockingDeque", "Last", "First");
  }

  private static void queue(String name, String tail, String head) {
    add(
        "java/util/concurrent/" + name,
        site("<init>(", Placement.EXIT, Hook.MAKE_QUEUE, THIS),
        entry("put" + tail + "(", Hook.PUT_IN_QUEUE, THIS, FIRST),
        entry("offer" + tail + "(", Hook.PUT_IN_QUEUE, THIS, FIRST),
        site("take" + head + "(", Placement.EXIT, Hook.TAKE_FROM_QUEUE, HookCall.TOP),
        site("poll" + head + "(", Placement.EXIT, Hook.TAKE_FROM_QUEUE, HookCall.TOP));
  }

  private static void otherPrograms() {
    add("java/lang/ProcessBuilder", reportAndMute("start([", Event.START_PROCESS, THIS));
    // Writes too, since a connection from a pool was opened earlier.
    add("java/net/Socket", report("connect(Ljava/net/SocketAddress;I)", Event.USE_NETWORK, ""));
    add("java/net/Socket$SocketOutputStream", report("write([", Event.USE_NETWORK, ""));
    add(
        "sun/nio/ch/SocketChannelImpl",
        report("connect(", Event.USE_NETWORK, ""),
        report("write(", Event.USE_NETWORK, ""));
    add("sun/nio/ch/AsynchronousSocketChannelImpl", report("write(Z", Event.USE_NETWORK, ""));
    add(
        "sun/nio/ch/DatagramChannelImpl",
        report("receive(Ljava/nio/ByteBuffer;)", Event.USE_NETWORK, ""),
        report("connect(", Event.USE_NETWORK, ""),
        report("send(Ljava/nio/ByteBuffer;", Event.USE_NETWORK, ""));
    add("jdk/internal/net/http/HttpClientImpl", report("sendAsync(", Event.USE_NETWORK, ""));
    add(
        "java/util/logging/FileHandler",
        HookSite.muted("openFiles("),
        HookSite.muted("publish("),
        HookSite.muted("close("));
    add("java/util/logging/SocketHandler", HookSite.muted("connect("), HookSite.muted("publish("));
  }

  private static void add(String className, HookSite... sites) {
    SITES.putIfAbsent(className, new ArrayList<>());
    Collections.addAll(Objects.requireNonNull(SITES.get(className)), sites);
  }

  private static HookSite report(String method, Event event, Object subject) {
    return new HookSite(method, Placement.ENTRY, HookCall.of(event, subject), true);
  }

  private static HookSite reportAndMute(String method, Event event, Object subject) {
    return site(method, Placement.MUTED, Hook.REPORT_AND_MUTE, event, subject);
  }

  private static HookSite entry(String method, Hook hook, Object... operands) {
    return site(method, Placement.ENTRY, hook, operands);
  }

  private static HookSite site(String method, Placement placement, Hook hook, Object... operands) {
    return new HookSite(method, placement, HookCall.of(hook, operands), true);
  }
}
