package dev.memostore.internal.code.effect;

import dev.memostore.internal.code.unit.CodeUnit;
import java.util.List;

/**
 * Where the code of a call starts.
 *
 * @param entry the function, as a static method that passes its parameters on
 * @param selves the classes of its own object
 * @param types the other classes that have instances in the key
 * @param functions the other lambdas and functions in the key
 * @param bodies the lambdas in the key that are made to be memoized
 * @param statements those outside the function that fill the static fields which it reads
 */
public record EffectRoots(
    CodeUnit entry,
    List<Class<?>> selves,
    List<Class<?>> types,
    List<CodeUnit> functions,
    List<CodeUnit> bodies,
    List<CodeUnit> statements) {}
