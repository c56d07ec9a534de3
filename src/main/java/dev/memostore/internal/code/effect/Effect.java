package dev.memostore.internal.code.effect;

import dev.memostore.internal.dependency.FileAccess;

/**
 * A call that reaches outside the JVM.
 *
 * @param operand the one that names what is reached, if any
 * @param access for a file, what is done with it
 */
record Effect(Invocation call, Kind kind, int operand, FileAccess access) {
  enum Kind {
    FILE,
    /** A string that a library may take for the name of a file. */
    MAYBE_FILE,
    /** A URL, which is a file or the network. */
    ADDRESS,
    NETWORK,
    /** A JDBC URL. */
    DATABASE,
    DATA_SOURCE,
    /** SQL, which may name files. */
    QUERY,
    COMMAND,
    PROPERTY,
    VARIABLE,
    /** A name that a library looks up among both. */
    SETTING,
    /** Settings that a library picks by itself. */
    ANY_SETTING,
    /** All properties or variables at once. */
    ENVIRONMENT,
    RESOURCE,
    /** The resources of a {@code ResourceBundle}. */
    BUNDLE,
    TIME_ZONE,
    LOCALE,
    CHARSET,
    /** A library that reads its configuration by itself. */
    CONFIGURATION,
    CLOCK,
    /** A value that a coroutine or a thread has from its caller. */
    CONTEXT,
    STANDARD_INPUT
  }

  Effect(Invocation call, Kind kind, int operand) {
    this(call, kind, operand, FileAccess.READ);
  }
}
