package dev.memostore.spring;

import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.springframework.beans.BeansException;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.beans.factory.support.DefaultListableBeanFactory;
import org.springframework.cache.annotation.AnnotationCacheOperationSource;
import org.springframework.cache.interceptor.CacheOperation;
import org.springframework.cache.interceptor.CacheOperationSource;
import org.springframework.context.ApplicationListener;
import org.springframework.context.event.ContextRefreshedEvent;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/** What a cache manager needs to know of the other beans. */
final class ApplicationBeans implements ApplicationListener<ContextRefreshedEvent> {
  /** For a manager that is no bean. */
  static final ApplicationBeans NONE = new ApplicationBeans(new DefaultListableBeanFactory());

  private final ConfigurableListableBeanFactory factory;
  private final CacheOperationSource annotations = new AnnotationCacheOperationSource(false);

  ApplicationBeans(ConfigurableListableBeanFactory factory) {
    this.factory = factory;
  }

  @Override
  public void onApplicationEvent(ContextRefreshedEvent started) {
    singletons()
        .filter(bean -> operationsOf(BeanObjects.classOf(bean)).findAny().isPresent())
        .forEach(BeanSettings::noteStart);
    if (factory.getBeanNamesForType(MemoizedBeans.class, false, false).length == 0) {
      singletons()
          .map(BeanObjects::unproxied)
          .forEach(
              bean ->
                  MemoizedBeans.warnIfMarked(
                      bean, "Without Spring Boot, make the bean with store.create."));
    }
  }

  /** The names of caches that annotations give. Some may be another manager's. */
  Set<String> declaredCacheNames() {
    return Stream.<Class<?>>concat(
            singletons().map(BeanObjects::classOf),
            Stream.of(factory.getBeanDefinitionNames()).map(this::typeOf))
        .distinct()
        .flatMap(this::operationsOf)
        .flatMap(operation -> operation.getCacheNames().stream())
        .collect(Collectors.toCollection(TreeSet::new));
  }

  /** The singletons of exactly this class, or their proxies. A lazy one is created. */
  List<Object> ofClass(Class<?> type) {
    try {
      Stream.of(factory.getBeanNamesForType(type, false, false)).forEach(factory::getBean);
    } catch (BeansException startingOrClosing) {
      // Those that exist still answer.
    }
    return singletons().filter(bean -> BeanObjects.classOf(bean) == type).toList();
  }

  private Stream<Object> singletons() {
    return Stream.of(factory.getSingletonNames())
        .flatMap(name -> Stream.ofNullable(factory.getSingleton(name)));
  }

  private Class<?> typeOf(String name) {
    try {
      return ClassUtils.getUserClass(
          Objects.requireNonNullElse(factory.getType(name, false), Object.class));
    } catch (BeansException neverCreated) {
      return Object.class;
    }
  }

  private Stream<CacheOperation> operationsOf(Class<?> type) {
    if (type.getName().startsWith("org.springframework.")) {
      return Stream.empty();
    }
    try {
      return Stream.of(
          ReflectionUtils.getUniqueDeclaredMethods(type, ReflectionUtils.USER_DECLARED_METHODS))
          .flatMap(method -> Stream.ofNullable(annotations.getCacheOperations(method, type)))
          .flatMap(Collection::stream)
          .toList()
          .stream();
    } catch (IllegalStateException namesAMissingClass) {
      return Stream.empty();
    }
  }
}
