package dev.memostore.spring;

import com.github.benmanes.caffeine.cache.Caffeine;
import dev.memostore.NotKey;
import dev.memostore.internal.code.Findings;
import dev.memostore.internal.code.LambdaSites;
import dev.memostore.internal.code.ReachableCode;
import dev.memostore.internal.code.ReflectedClass;
import dev.memostore.internal.dependency.FileAccess;
import dev.memostore.internal.entry.Key;
import dev.memostore.internal.library.Jdbc;
import dev.memostore.internal.library.Libraries;
import dev.memostore.internal.library.Library;
import dev.memostore.internal.reflect.Authorship;
import dev.memostore.internal.reflect.Hierarchy;
import dev.memostore.internal.reflect.Jdk;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.HexFormat;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.core.annotation.MergedAnnotations;
import org.springframework.core.io.ClassPathResource;
import org.springframework.core.io.Resource;
import org.springframework.util.ClassUtils;
import org.springframework.util.ObjectUtils;
import org.springframework.util.ReflectionUtils;

/**
 * A digest of the plain values that a method reads: from its bean, from the objects that the bean
 * was wired with, and from the JVM's properties and variables. Unlike a key it refuses nothing. It
 * leaves out what it does not know, and lists the data that it passes over.
 */
final class BeanSettings {
  private static final int MOST_LEVELS = 64;
  private static final String PROPERTIES =
      "org.springframework.boot.context.properties.ConfigurationProperties";
  private static final Set<String> JDBC = Set.of("java.sql.Connection", "javax.sql.DataSource");

  /** What is filled after the start is data, which the application evicts for, and no setting. */
  private static final Set<Object> STARTED_EMPTY =
      Collections.newSetFromMap(
          Caffeine.newBuilder()
              .executor(Runnable::run)
              .weakKeys()
              .<Object, Boolean>build()
              .asMap());

  private static final Pattern STAYS_EMPTY =
      Pattern.compile("java\\.util\\.(ImmutableCollections\\$|Collections\\$Empty).*");

  final ReachableCode code;
  final Set<String> untracked = new LinkedHashSet<>();
  final List<Setting> assignable = new ArrayList<>();

  private final Class<?> home;
  private final List<String> parts = new ArrayList<>();
  private final IdentityHashMap<Object, String> digests = new IdentityHashMap<>();

  /** The code, with that of the objects that were met, such as a lazy bean or an aspect. */
  private ReachableCode reached;

  private BeanSettings(Class<?> home, ReachableCode code) {
    this.home = home;
    this.code = code;
    this.reached = code;
  }

  /** Call this before the bean is used. */
  static void noteStart(Object bean) {
    for (Object object : BeanObjects.from(bean)) {
      if (Jdk.owns(object.getClass())
          && ((object instanceof Collection<?> many && many.isEmpty())
              || (object instanceof Map<?, ?> map && map.isEmpty()))) {
        STARTED_EMPTY.add(object);
      }
    }
  }

  /** The code tells which fields are read, and the objects in them which further code is run. */
  static BeanSettings of(Object bean, ReachableCode code) {
    noteStart(bean);
    BeanSettings settings = new BeanSettings(BeanObjects.classOf(bean), code);
    settings.parts.add(settings.textOf(bean, false, 0));
    for (Field field : code.settings()) {
      if (!Modifier.isFinal(field.getModifiers()) && settings.isOwn(field.getDeclaringClass())) {
        settings.parts.add(settings.textOf(field, null, false, 0));
      }
    }
    if (!settings.reached.equals(code)) {
      return of(bean, settings.reached);
    }
    settings.add(
        code.survey(
            List.of(BeanObjects.unproxied(bean)), List.of(), List.of(), path -> false, true));
    return settings;
  }

  /** Empty if there are no settings. */
  String digest() {
    return digestOf(parts);
  }

  /** A stamp holds for all arguments, so a name that comes from one is among the doubts. */
  private void add(Findings findings) {
    SortedSet<String> named = new TreeSet<>();
    for (Findings.NameFinding found : findings.names) {
      Object value =
          switch (found.kind()) {
            case PROPERTY -> System.getProperty(found.name());
            case VARIABLE -> System.getenv(found.name());
            default -> new ClassPathResource(found.name(), home.getClassLoader());
          };
      if (value != null) {
        named.add(found.kind() + " " + found.name() + "=" + textOf(value, false, 0));
      }
    }
    parts.addAll(named);
    for (Findings.FileFinding file : findings.files) {
      if (!findings.declaresFiles
          && file.access() != FileAccess.WRITE
          && file.access() != FileAccess.APPEND
          && (file.certainty() == Findings.Certainty.SURE || Files.exists(file.path()))) {
        untracked.add("the file " + file.path());
      }
    }
    findings.doubts.stream()
        .filter(doubt -> doubt.topic() != Findings.Topic.WRITTEN_NAME)
        .forEach(doubt -> untracked.add(doubt.use().what()));
  }

  /**
   * Empty if there is nothing plain in it.
   *
   * @param isBound whether it is part of an object that Boot has filled from properties
   */
  private String textOf(@Nullable Object value, boolean isBound, int level) {
    if (value == null || STARTED_EMPTY.contains(value)) {
      return "";
    } else if (Setting.isPlain(value.getClass())) {
      return Setting.textOf(value);
    } else if (value instanceof Resource resource && !(value instanceof ClassPathResource)) {
      String name = Jdbc.withoutSecrets(resource.getDescription());
      untracked.add("the content of " + name);
      return name;
    } else if (digests.containsKey(value)) {
      return digests.get(value);
    } else if (level >= MOST_LEVELS || digests.size() >= BeanObjects.MOST_OBJECTS) {
      untracked.add("more objects than are searched for settings");
      return "";
    }
    digests.put(value, ""); // Ends a cycle.
    String digest = "";
    try {
      Library.Substitution substitution =
          Libraries.first(library -> library.substitutionOf(value.getClass()));
      digest =
          substitution == null
              ? digestOf(partsOf(value, isBound, level + 1))
              : textInPlaceOf(substitution.of(value), isBound, level + 1);
    } catch (ReflectiveOperationException | RuntimeException changingOrOutOfScope) {
      untracked.add("a " + ClassUtils.getUserClass(value).getName() + " that could not be read");
    }
    digests.put(value, digest);
    return digest;
  }

  private String textInPlaceOf(Library.StandIn standIn, boolean isBound, int level) {
    for (Class<?> type : standIn.code()) {
      reached = ReachableCode.counts(type) ? reached.with(ReflectedClass.of(type)) : reached;
    }
    return textOf(standIn.content(), isBound, level);
  }

  private List<String> partsOf(Object value, boolean isBound, int level) {
    Class<?> type = ClassUtils.getUserClass(value);
    List<String> found = new ArrayList<>();
    if (value instanceof Library.Client client) {
      found.add(addressOf(client));
    } else if (Hierarchy.nearestOf(JDBC, type) != null) {
      found.add(addressOf(new Library.Client(type.getName(), value, "", false)));
    } else if (value instanceof byte[] bytes) {
      found.add(HexFormat.of().formatHex(bytes));
    } else if (value instanceof Optional<?> optional) {
      found.add(textOf(optional.orElse(null), isBound, level));
    } else if (value instanceof Map<?, ?> map && !isOwn(type)) {
      map.forEach(
          (key, member) -> {
            String text = textOf(member, isBound, level);
            found.add(text.isEmpty() ? "" : textOf(key, isBound, level) + "=" + text);
          });
    } else if (type.isArray() || (value instanceof Collection<?> && !isOwn(type))) {
      for (Object member :
          value instanceof Collection<?> many ? many.toArray() : ObjectUtils.toObjectArray(value)) {
        found.add(textOf(member, isBound, level));
      }
    } else if (ReachableCode.counts(type)) {
      boolean bound = isBound || MergedAnnotations.from(type).isPresent(PROPERTIES);
      for (Field field : type.isHidden() ? capturesOf(type) : fieldsOf(type, bound)) {
        found.add(textOf(field, value, bound, level));
      }
    }
    if ((value instanceof Set<?> && !(value instanceof LinkedHashSet<?>))
        || (value instanceof Map<?, ?> && !(value instanceof LinkedHashMap<?, ?>))) {
      Collections.sort(found);
    }
    return found;
  }

  private String addressOf(Library.Client client) {
    untracked.add("the data behind a " + client.kind());
    Object dataSource = client.dataSource();
    Jdbc.Database database = dataSource == null ? null : Jdbc.databaseOf(dataSource, true);
    return database == null
        ? Objects.toString(client.address(), "")
        : database.url() + " " + database.session();
  }

  private List<Field> capturesOf(Class<?> lambda) {
    if (!isOwn(lambda.getNestHost())) {
      return List.of();
    }
    LambdaSites.Site site = LambdaSites.of(lambda, null, false);
    if (site == null) {
      untracked.add("the code of a lambda from " + lambda.getNestHost().getSimpleName());
    } else {
      reached = reached.with(site.code());
    }
    return LambdaSites.capturesOf(lambda);
  }

  /** What the code of another jar reads is not known, so there all settings count. */
  private List<Field> fieldsOf(Class<?> type, boolean isBound) {
    List<Field> fields = new ArrayList<>();
    if (isOwn(type)) {
      reached = reached.with(type);
      fields.addAll(code.fieldUses().settingsOf(type, false));
    }
    ReflectionUtils.doWithFields(
        type,
        fields::add,
        field ->
            !Modifier.isStatic(field.getModifiers())
                && !Modifier.isTransient(field.getModifiers())
                && Authorship.isLibrary(field.getDeclaringClass(), home)
                && (isBound
                    || field.isAnnotationPresent(Value.class)
                    || (Modifier.isFinal(field.getModifiers())
                        && isOwn(field.getDeclaringClass()))));
    return fields.stream().distinct().sorted(Comparator.comparing(Field::toString)).toList();
  }

  private String textOf(Field field, @Nullable Object owner, boolean isBound, int level) {
    if (field.isAnnotationPresent(NotKey.class) || !field.trySetAccessible()) {
      return "";
    }
    Object value = ReflectionUtils.getField(field, owner);
    if (value != null
        && STARTED_EMPTY.contains(value)
        && !isBound
        && !field.isAnnotationPresent(Value.class)
        && !STAYS_EMPTY.matcher(value.getClass().getName()).matches()) {
      untracked.add("what is put in " + Setting.nameOf(field) + " after the start");
    }
    String text =
        value == null && Setting.isPlain(field.getType()) ? "null" : textOf(value, isBound, level);
    if (text.isEmpty()) {
      return "";
    }
    if (!Modifier.isFinal(field.getModifiers())) {
      assignable.add(Setting.in(field, owner));
    }
    return field.getName() + "=" + text;
  }

  private boolean isOwn(Class<?> type) {
    return ReachableCode.counts(type) && Authorship.isEditable(type, home);
  }

  private static String digestOf(List<String> parts) {
    List<String> plain = parts.stream().filter(part -> !part.isEmpty()).toList();
    return plain.isEmpty() ? "" : Key.named(String.join("\n", plain)).toString();
  }
}
