package dev.memostore.internal.code.classfile;

import dev.memostore.internal.library.Language;
import dev.memostore.internal.library.Libraries;
import dev.memostore.internal.text.Words;

/** Code that cannot be fingerprinted. The message gives cause and fix. */
public final class UntrackableException extends Exception {
  private static final long serialVersionUID = 1L;

  private UntrackableException(String message) {
    super(message, null, false, false);
  }

  public static UntrackableException rebuilt(Object file) {
    return new UntrackableException(
        file
            + " changed after this JVM started, so it may not be the code that runs."
            + " Start the program again once the build has finished.");
  }

  public static UntrackableException unreadable(String what, String why) {
    return new UntrackableException(
        "The code of "
            + what
            + " cannot be read: "
            + why
            + ". Give the function a name, trackCode(false) and a version of its own.");
  }

  public static UntrackableException plainLambda(
      String holder, Class<?> implemented, Class<?> maker) {
    String cast = Words.castToSerializable(implemented) + ", or use a class.";
    return new UntrackableException(
        holder
            + " is a lambda whose code cannot be told from others. "
            + Libraries.advice(Language.Advice.KNOWN_LAMBDA, maker, cast));
  }

  public String reason() {
    return String.valueOf(getMessage());
  }
}
