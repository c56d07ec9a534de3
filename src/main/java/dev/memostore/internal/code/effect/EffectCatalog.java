package dev.memostore.internal.code.effect;

import dev.memostore.internal.code.effect.Effect.Kind;
import dev.memostore.internal.dependency.FileAccess;
import dev.memostore.internal.library.CallerContexts;
import dev.memostore.internal.library.ConfigLoaders;
import dev.memostore.internal.library.Libraries;
import dev.memostore.internal.library.Loggers;
import dev.memostore.internal.library.NetworkClients;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;

/**
 * Tells what a call of the JDK or a library does outside the JVM. A library is judged by its names.
 */
public final class EffectCatalog {
  /** The JDK's classes that take the name of a file as their first string. */
  private static final Pattern OPENS_BY_NAME =
      Pattern.compile(
          "java/io/(File(Reader|Writer|InputStream|OutputStream)|RandomAccessFile|Print(Writer|Stream))|java/util/(Formatter|zip/ZipFile|jar/JarFile)|javax/swing/ImageIcon|javax/xml/transform/stream/Stream(Source|Result)|org/xml/sax/InputSource");

  private static final Pattern LEAVES_CONTENT =
      Pattern.compile(
          "mkdirs?|createDirector(y|ies)|createTemp.*|deleteOnExit|directory|getFileStore|probeContentType|get.*Space|compareTo|equals|hashCode|to(URI|URL|Path|String)|isAbsolute|get(Name|Path|Parent.*|Absolute.*|Canonical.*|BaseName|Extension)|forceMkdir.*|createParentDir.*|set(Readable|Writable|LastModified.*)");
  private static final Pattern TESTS =
      Pattern.compile(
          "exists|notExists|is(File|Directory|RegularFile|Readable|Writable|Executable|SymbolicLink|Hidden|SameFile)|can(Read|Write|Execute)");
  private static final Pattern WRITES =
      Pattern.compile(
          "(?i).*(write|save|export|dump|output|delete|sink).*|store.*|touch|create(New)?File|redirectError|appendTo|PrintStream|Formatter|StreamResult|set(PosixFilePermissions|Executable)");
  private static final Pattern READS =
      Pattern.compile("(?i).*(read|load|parse|input|lines|source).*|open.*|from.*");
  private static final Pattern NETWORK =
      Pattern.compile(
          "java/net/http/HttpClient\\.send.*|java/net/(Socket|DatagramSocket)\\.<init>|.*SocketFactory\\.createSocket|java/nio/channels/.*(Socket|Datagram)Channel\\.open|java/rmi/.*\\.lookup");
  private static final Pattern CLOCKS =
      Pattern.compile(
          "java/time/.*\\.now\\(.*|java/time/(Clock|InstantSource)\\.(instant|millis)\\(.*|java/lang/System\\.currentTimeMillis.*|java/util/(Date|GregorianCalendar)\\.<init>\\((Ljava/util/\\w+;)*\\)V|java/util/(Gregorian)?Calendar\\.getInstance.*|org/joda/time/\\w+\\.(now\\(.*|<init>\\(\\)V)");

  /**
   * The calls that ask for a default of the JVM, or make a formatter, calendar or collator from it.
   * Not {@code String.format}, {@code getBytes} and the like: nearly every job has those, and its
   * results would no longer be shared between machines.
   */
  private static final Map<Kind, Pattern> DEFAULTS =
      new EnumMap<>(
          Map.of(
              Kind.TIME_ZONE,
                  Pattern.compile(
                      "java/time/ZoneId\\.systemDefault|(java/util/|org/joda/time/Date)TimeZone\\.getDefault|java/(text/(Simple)?DateFormat|util/(Gregorian)?Calendar)\\.(<init>|get\\w*Instance)(?!.*TimeZone)"),
              Kind.LOCALE,
                  Pattern.compile(
                      "java/util/(Locale\\.getDefault|ResourceBundle\\.getBundle)|java/text/\\w+\\.get\\w*Instance(?!.*Locale)|java/time/format/DateTimeFormatter\\.ofLocalized"),
              Kind.CHARSET, Pattern.compile("java/nio/charset/Charset\\.defaultCharset")));

  /** Libraries whose strings are only ever text. */
  private static final Pattern HANDLES_TEXT =
      Pattern.compile(
          "(kotlin|scala)/(?!io/).*|com/google/common/(base|collect|hash)/.*|org/apache/commons/(lang3?|text|codec|math3?|collections4?)/.*|.*(Exception|Error|FilenameUtils)");

  private EffectCatalog() {}

  /** A quick test that is true for every call of the JDK that has an effect, and for a few more. */
  public static boolean mayHaveEffect(MethodInsnNode call) {
    String owner = call.owner;
    return switch (owner) {
      case Names.SYSTEM ->
          call.name.startsWith("get")
              || call.name.equals("currentTimeMillis")
              || call.name.equals("console");
      case "java/lang/Integer",
          "java/lang/Long",
          "java/lang/Boolean",
          "java/lang/Class",
          "java/lang/ClassLoader" ->
          call.name.startsWith("get") && call.desc.startsWith("(Ljava/lang/String;");
      case "java/io/PrintStream",
          "java/io/PrintWriter",
          "java/util/Formatter",
          "java/util/Date",
          "java/text/SimpleDateFormat" ->
          call.name.equals("<init>") || call.name.endsWith("Instance");
      case "java/time/ZoneId",
          "java/util/TimeZone",
          "java/util/Locale",
          "java/nio/charset/Charset",
          "java/util/ResourceBundle" ->
          asksForDefault(call);
      case "java/lang/Runtime" -> call.name.equals("exec");
      case "java/lang/ProcessBuilder",
          "java/io/RandomAccessFile",
          "java/util/Calendar",
          "java/util/GregorianCalendar",
          "java/io/InputStream" ->
          true;
      default ->
          owner.startsWith("java/time/")
              ? call.name.equals("now")
                  || call.name.equals("instant")
                  || call.name.equals("millis")
                  || call.name.startsWith("ofLocalized")
              : owner.startsWith("java/io/File")
                  || (owner.startsWith("java/text/") && call.name.endsWith("Instance"))
                  || owner.startsWith("java/nio/file/")
                  || owner.startsWith("java/nio/channels/")
                  || owner.startsWith("java/net/")
                  || owner.startsWith("java/sql/")
                  || owner.startsWith("java/rmi/")
                  || owner.startsWith("javax/")
                  || owner.startsWith("org/xml/")
                  || owner.endsWith("ZipFile")
                  || owner.endsWith("JarFile")
                  || (owner.startsWith("java/")
                      && (call.desc.contains("Ljava/io/File;")
                          || call.desc.contains("(Ljava/io/InputStream;")
                          || call.desc.contains("Ljava/nio/file/Path;")));
    };
  }

  /**
   * Of the calls that use a default, those that do not hide it in a formatter, calendar or
   * collator.
   */
  static boolean asksForDefault(MethodInsnNode call) {
    return switch (call.name) {
      case "systemDefault", "getDefault", "defaultCharset", "getBundle" -> true;
      default -> false;
    };
  }

  static List<Effect> effectsOf(Invocation call) {
    String owner = call.callee.owner;
    if (readsStandardInput(call)) {
      return List.of(new Effect(call, Kind.STANDARD_INPUT, 0));
    }
    if (!call.isExternal || owner.startsWith(Names.API) || Loggers.includes(owner)) {
      return List.of();
    }
    Effect special = special(call);
    List<Effect> effects = new ArrayList<>(special != null ? List.of(special) : onOperands(call));
    String method = owner + "." + call.callee.name + call.callee.desc;
    DEFAULTS.forEach(
        (kind, calls) -> {
          if (calls.matcher(method).lookingAt()) {
            effects.add(new Effect(call, kind, 0));
          }
        });
    return effects;
  }

  private static boolean readsStandardInput(Invocation call) {
    if (call.callee.owner.equals("java/io/Console") && call.callee.name.startsWith("read")) {
      return true;
    }
    int index = call.operandTypes().lastIndexOf("java/io/InputStream");
    return index >= 0
        && !call.isDeferred()
        && call.in.soleProducer(call.insn, index) instanceof FieldInsnNode field
        && field.owner.equals(Names.SYSTEM);
  }

  private static @Nullable Effect special(Invocation call) {
    String owner = call.callee.owner;
    String name = call.callee.name;
    boolean takesString = call.callee.desc.startsWith("(Ljava/lang/String;");
    if (NETWORK.matcher(owner + "." + name).matches() || NetworkClients.isCall(owner, name)) {
      return new Effect(call, Kind.NETWORK, 0);
    } else if (readsContext(call) || CallerContexts.readBy(owner, name) != null) {
      return new Effect(call, Kind.CONTEXT, 0);
    } else if (ConfigLoaders.readBy(owner, name) != null) {
      return new Effect(call, Kind.CONFIGURATION, 0);
    } else if (ConfigLoaders.looksUpSetting(owner, name)) {
      return new Effect(call, Kind.SETTING, 1);
    } else if (ConfigLoaders.readsAnySetting(owner, name)) {
      return new Effect(call, Kind.ANY_SETTING, 0);
    } else if (CLOCKS.matcher(owner + "." + name + call.callee.desc).matches()) {
      return new Effect(call, Kind.CLOCK, 0);
    } else if (call.is(Names.SYSTEM, "getProperty")
        || (takesString && (owner + "." + name).matches("java/lang/(\\w+)\\.get\\1"))) {
      return new Effect(call, Kind.PROPERTY, 0);
    } else if (call.is(Names.SYSTEM, "getenv", "getProperties")) {
      return new Effect(call, takesString ? Kind.VARIABLE : Kind.ENVIRONMENT, 0);
    } else if (owner.matches("java/lang/Class(Loader)?")
        && name.matches("get(System)?Resource(s|AsStream)?")) {
      return new Effect(call, Kind.RESOURCE, call.hasReceiver() ? 1 : 0);
    } else if (call.is("java/util/ResourceBundle", "getBundle")) {
      return new Effect(call, Kind.BUNDLE, 0);
    } else if (call.is("java/sql/DriverManager", "getConnection")) {
      return new Effect(call, Kind.DATABASE, 0);
    } else if (owner.endsWith("DataSource") && name.equals("getConnection")) {
      return new Effect(call, Kind.DATA_SOURCE, 0);
    } else if (owner.startsWith("java/sql/")
        && takesString
        && name.matches("execute.*|prepareStatement")) {
      return new Effect(call, Kind.QUERY, 1);
    } else if (call.is("java/lang/Runtime", "exec")
        || (call.is("java/lang/ProcessBuilder", "<init>", "command")
            && !call.callee.desc.startsWith("()"))) {
      return new Effect(call, Kind.COMMAND, 1);
    } else if (call.is(Names.URL, "openStream", "openConnection", "getContent")) {
      return new Effect(call, Kind.ADDRESS, 0);
    }
    return null;
  }

  /** The elements that Kotlin itself puts there, such as the job, are no input. */
  private static boolean readsContext(Invocation call) {
    return call.callee.name.equals("get")
        && Libraries.anyLanguage(language -> language.isContext(call.callee.owner))
        && !(call.in.soleProducer(call.insn, 1) instanceof FieldInsnNode key
            && key.owner.startsWith("kotlin"));
  }

  private static List<Effect> onOperands(Invocation call) {
    String owner = call.callee.owner;
    if (LEAVES_CONTENT.matcher(call.callee.name).matches()
        || owner.startsWith(Names.PATH)
        || owner.startsWith("java/net/UR")
        || (owner.equals(Names.FILE) && call.isConstructor())
        || HANDLES_TEXT.matcher(owner).matches()
        || owner.endsWith("FileFilter")
        || owner.endsWith("FileVisitor")
        || owner.endsWith("PathMatcher")) {
      return List.of();
    }
    List<String> types = call.operandTypes();
    int first = call.hasReceiver() ? 1 : 0;
    boolean opensByName =
        call.isConstructor()
            ? OPENS_BY_NAME.matcher(owner).matches()
            : call.callee.name.equals("parse")
                && owner.matches("javax/xml/parsers/.*|org/xml/sax/.*");
    List<Effect> effects = new ArrayList<>();
    for (int i = 0; i < types.size(); i++) {
      String type = types.get(i).replaceFirst("^\\[L(.*);", "$1");
      Kind kind = null;
      if (Names.isPath(type)) {
        kind = Kind.FILE;
      } else if (type.equals(Names.URL)) {
        kind = Kind.ADDRESS;
      } else if (type.equals(Names.STRING) && i >= first && !call.isOfJdk) {
        kind = Kind.MAYBE_FILE;
      } else if (type.equals(Names.STRING) && i == first && opensByName) {
        kind = Kind.FILE;
      }
      if (kind != null) {
        for (FileAccess access : accessesOf(call, i == (owner.equals(Names.FILE) ? 0 : first))) {
          effects.add(new Effect(call, kind, i, access));
        }
      }
    }
    return effects;
  }

  private static List<FileAccess> accessesOf(Invocation call, boolean isFirst) {
    String name = call.isConstructor() ? call.ownerName() : call.callee.name;
    if (TESTS.matcher(name).matches()) {
      return List.of(FileAccess.TEST);
    } else if (name.matches("lastModified|getLastModifiedTime|readAttributes|getAttribute")) {
      return List.of(FileAccess.READ_TIMES);
    } else if (FileNames.lists(call) && name.matches("list.*|newDirectoryStream")) {
      return List.of(FileAccess.LIST);
    } else if (name.matches("(copy|move|rename).*")) {

      return !isFirst
          ? List.of(FileAccess.WRITE)
          : name.startsWith("copy")
              ? List.of(FileAccess.READ)
              : List.of(FileAccess.READ, FileAccess.WRITE);
    } else if (WRITES.matcher(name).matches()
        || (call.ownerName().contains("Writer") && !READS.matcher(name).matches())) {
      return List.of(FileAccess.WRITE);
    }
    boolean reads =
        call.isOfJdk || READS.matcher(name).matches() || call.ownerName().contains("Read");
    return List.of(reads ? FileAccess.READ : FileAccess.HAND_OVER);
  }
}
