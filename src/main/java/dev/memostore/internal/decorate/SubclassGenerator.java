package dev.memostore.internal.decorate;

import dev.memostore.internal.agent.Unobserved;
import dev.memostore.internal.reflect.Hierarchy;
import java.lang.invoke.MethodHandles;
import java.lang.reflect.Constructor;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import net.bytebuddy.ByteBuddy;
import net.bytebuddy.description.modifier.FieldManifestation;
import net.bytebuddy.description.modifier.FieldPersistence;
import net.bytebuddy.description.modifier.SyntheticState;
import net.bytebuddy.description.modifier.Visibility;
import net.bytebuddy.dynamic.DynamicType;
import net.bytebuddy.dynamic.loading.ClassLoadingStrategy;
import net.bytebuddy.dynamic.scaffold.subclass.ConstructorStrategy;
import net.bytebuddy.implementation.FieldAccessor;
import net.bytebuddy.implementation.MethodCall;
import net.bytebuddy.implementation.MethodDelegation;
import net.bytebuddy.matcher.ElementMatchers;

/**
 * Generates the subclass whose memoized methods call a handler. Byte Buddy is slow to load, so only
 * {@code create} comes here.
 */
final class SubclassGenerator {

  static final String HANDLER = "memostore$handler";

  private SubclassGenerator() {}

  /** Each constructor takes the handler, then the parameters of one of the superclass's. */
  @Unobserved
  static synchronized Class<?> of(
      MethodHandles.Lookup inType, List<Constructor<?>> constructors, List<Method> memoized) {
    Class<?> type = inType.lookupClass();
    try {
      // A class can be defined once, and another thread or copy of this library may have done it.
      return inType.findClass(type.getName() + Hierarchy.GENERATED_SUFFIX);
    } catch (ClassNotFoundException | IllegalAccessException notYet) {
      return generate(inType, constructors, memoized);
    }
  }

  private static Class<?> generate(
      MethodHandles.Lookup inType, List<Constructor<?>> constructors, List<Method> memoized) {
    Class<?> type = inType.lookupClass();
    DynamicType.Builder<?> builder =
        new ByteBuddy()
            .subclass(type, ConstructorStrategy.Default.NO_CONSTRUCTORS)
            .name(type.getName() + Hierarchy.GENERATED_SUFFIX)
            .modifiers(Visibility.PUBLIC, SyntheticState.SYNTHETIC)
            .defineField(
                HANDLER,
                Interceptor.class,
                Visibility.PRIVATE,
                FieldManifestation.FINAL,
                FieldPersistence.TRANSIENT)
            .method(
                ElementMatchers.definedMethod(
                    ElementMatchers.anyOf(memoized.toArray(new Method[0]))))
            .intercept(
                MethodDelegation.withDefaultConfiguration()
                    .filter(ElementMatchers.isDeclaredBy(Interceptor.class))
                    .toField(HANDLER));
    for (Constructor<?> constructor : constructors) {
      List<Class<?>> parameters = new ArrayList<>(List.of(constructor.getParameterTypes()));
      parameters.add(0, Interceptor.class);
      // The field is set first, because the superclass's constructor may call a memoized method.
      builder =
          builder
              .defineConstructor(Visibility.PUBLIC)
              .withParameters(parameters)
              .intercept(
                  FieldAccessor.ofField(HANDLER)
                      .setsArgumentAt(0)
                      .andThen(
                          MethodCall.invoke(constructor)
                              .withArgument(IntStream.range(1, parameters.size()).toArray())));
    }
    return builder
        .make()
        .load(type.getClassLoader(), ClassLoadingStrategy.UsingLookup.of(inType))
        .getLoaded();
  }
}
