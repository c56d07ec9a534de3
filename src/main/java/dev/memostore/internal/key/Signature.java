package dev.memostore.internal.key;

import dev.memostore.internal.code.Code;
import dev.memostore.internal.code.ReachableCode;
import dev.memostore.internal.key.statics.SettingReading;
import java.lang.reflect.Field;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** What is the same for every call of a function. */
public final class Signature {
  /** How a parameter is keyed. */
  public enum Role {
    VALUE,
    NOT_KEY,
    BY_NAME,
    OUTPUT
  }

  private final String name;
  private final String identity;
  private final String version;
  private final boolean trackCode;
  private final boolean ignoreState;
  private final Code code;
  private final List<Role> parameters;
  private final Role[] roles;

  /** By the reach of a call's state and arguments: the context that it last had. */
  final Map<ReachableCode, ResolvedContext> contexts = new ConcurrentHashMap<>();

  /** The same for calls whose state and settings do not count. */
  final Map<ReachableCode, ResolvedContext> statelessContexts = new ConcurrentHashMap<>();

  /**
   * By field, reach and whether the key is a former one: what each static setting held when it was
   * last read.
   */
  public final Map<List<Object>, SettingReading> readings = new ConcurrentHashMap<>();

  /** The warnings that were given about its keys. */
  public final Set<String> warned = ConcurrentHashMap.newKeySet();

  /** What the first few keys were made of. */
  final RecentOutlines outlines = new RecentOutlines();

  private volatile boolean expires;

  /** The static fields that have held something which only its former keys count. */
  public final Set<Field> formerSettings = ConcurrentHashMap.newKeySet();

  /** Set once a former key was refused: the first release cannot have run this program. */
  volatile boolean hasNoFormerKeys;

  /** A key that was made of scalar arguments alone. Others like it share its basis. */
  @Nullable CallKey plainCall;

  /** The class of a target that was seen to be a lambda that captures nothing. */
  @Nullable Class<?> statelessTarget;

  /**
   * Describes a function.
   *
   * @param name for messages
   * @param identity for keys
   * @param parameters arguments beyond these are keyed by value
   */
  public Signature(
      String name,
      String identity,
      String version,
      boolean trackCode,
      boolean ignoreState,
      Code code,
      List<Role> parameters) {
    this.name = name;
    this.identity = identity;
    this.version = version;
    this.trackCode = trackCode;
    this.ignoreState = ignoreState;
    this.code = code;
    this.parameters = List.copyOf(parameters);
    this.roles = parameters.toArray(new Role[0]);
  }

  public String name() {
    return name;
  }

  public String identity() {
    return identity;
  }

  public String version() {
    return version;
  }

  public boolean trackCode() {
    return trackCode;
  }

  public boolean ignoreState() {
    return ignoreState;
  }

  public Code code() {
    return code;
  }

  public List<Role> parameters() {
    return parameters;
  }

  /** Notes that the function has a ttl. */
  public void expires() {
    expires = true;
  }

  /** Whether a ttl or a version answers for the data that keys cannot see. */
  public boolean acceptsUnseen() {
    return expires || !version.isEmpty();
  }

  /** The class that the function is written in. */
  public Class<?> home() {
    return code.home;
  }

  Role role(int index) {
    return index < roles.length ? roles[index] : Role.VALUE;
  }
}
