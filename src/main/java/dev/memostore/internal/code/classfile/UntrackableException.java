package dev.memostore.internal.code.classfile;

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

  public static UntrackableException plainLambda(String holder, Class<?> implemented) {
    return new UntrackableException(
        holder
            + " is a lambda whose code cannot be told from others. Cast it to ("
            + implemented.getSimpleName()
            + " & Serializable) where it is written, or use a class.");
  }

  public String reason() {
    return String.valueOf(getMessage());
  }
}
