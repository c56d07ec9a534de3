package dev.memostore.internal.library.spring;

import dev.memostore.internal.library.Library.StandIn;
import dev.memostore.internal.library.Reflection;
import dev.memostore.internal.reflect.Authorship;
import dev.memostore.internal.reflect.Hierarchy;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The proxies of Spring's AOP, whether they extend their target's class or implement its
 * interfaces.
 */
final class SpringProxies {
  private static final String ADVISED = "org.springframework.aop.framework.Advised";

  private static final String ASPECTS = "org.springframework.aop.aspectj.";

  private static final String SECURITY = "org.springframework.security.";
  private static final Pattern KEEPS_RESULTS =
      Pattern.compile(
          "(org\\.springframework|io\\.micrometer|dev\\.memostore\\.spring\\.MemoizedBeans)[.$].*");

  private static final ClassValue<Boolean> IS_PROXY =
      new ClassValue<>() {
        @Override
        protected Boolean computeValue(Class<?> type) {
          return Hierarchy.isA(type, ADVISED)
              && Hierarchy.isA(type, "org.springframework.aop.SpringProxy");
        }
      };

  private SpringProxies() {}

  static boolean isProxy(Class<?> type) {
    return IS_PROXY.get(type);
  }

  /**
   * What a call would reach now: the bean of this request, say, or a lazy one. Null if there is
   * none.
   */
  static @Nullable Object targetOf(Object proxy) throws ReflectiveOperationException {
    Object source = Reflection.get(proxy, "getTargetSource");
    Object target = Reflection.call(source, "getTarget");
    if (target != null) {
      Reflection.call(source, "releaseTarget", target);
    }
    return target;
  }

  /** Advice can change a result. So it counts by its code, unless it is Spring's own or a meter. */
  static StandIn withAdvice(Object target, Object proxy) throws ReflectiveOperationException {
    List<Class<?>> code = new ArrayList<>();
    List<Object> content = new ArrayList<>(List.of(target));
    boolean isSecured = false;
    for (Object advisor : (Object[]) Reflection.get(proxy, "getAdvisors")) {
      Object advice = Reflection.get(advisor, "getAdvice");
      Class<?> type = classBehind(advice);
      isSecured |= type.getName().startsWith(SECURITY);
      if (!Proxy.isProxyClass(type) && !KEEPS_RESULTS.matcher(type.getName()).matches()) {
        code.add(type);
        Object chooser = Authorship.isEditable(type, target.getClass()) ? chooserIn(advice) : null;
        if (chooser != null) {
          content.add(chooser);
        }
      }
    }
    if (isSecured) {
      content.add(currentUser(proxy.getClass().getClassLoader()));
    }
    return new StandIn(content.size() == 1 ? target : content, code);
  }

  /** A hit skips the bean's checks and filters, so it must be for one who has passed them. */
  private static List<Object> currentUser(ClassLoader loader) throws ReflectiveOperationException {
    Class<?> holder = Class.forName(SECURITY + "core.context.SecurityContextHolder", true, loader);
    Object user = Reflection.call(holder.getMethod("getContext").invoke(null), "getAuthentication");
    if (user == null) {
      return List.of();
    }
    Set<String> authorities = new TreeSet<>();
    for (Object granted : (Collection<?>) Reflection.get(user, "getAuthorities")) {
      authorities.add(String.valueOf(Reflection.call(granted, "getAuthority")));
    }
    return List.of(
        String.valueOf(Reflection.call(user, "getName")),
        Reflection.get(user, "isAuthenticated"),
        authorities);
  }

  private static Class<?> classBehind(Object advice) throws ReflectiveOperationException {
    if (Wiring.isA(advice, ASPECTS + "AbstractAspectJAdvice")) {
      return ((Method) Reflection.get(advice, "getAspectJAdviceMethod")).getDeclaringClass();
    }
    return advice.getClass().isHidden() ? advice.getClass().getNestHost() : advice.getClass();
  }

  /** Advice around a call chooses its result, so its fields count too. Null for other advice. */
  private static @Nullable Object chooserIn(Object advice) throws ReflectiveOperationException {
    if (Wiring.isA(advice, ASPECTS + "AspectJAroundAdvice")) {
      return Reflection.get(
          Reflection.get(advice, "getAspectInstanceFactory"), "getAspectInstance");
    }
    boolean isOwnClass = classBehind(advice) == advice.getClass();
    return isOwnClass && Wiring.isA(advice, "org.aopalliance.intercept.MethodInterceptor")
        ? advice
        : null;
  }
}
