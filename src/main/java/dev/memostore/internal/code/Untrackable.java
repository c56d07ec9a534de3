package dev.memostore.internal.code;

/** Code that cannot be fingerprinted. The message gives cause and fix. */
final class Untrackable extends Exception {
  private static final long serialVersionUID = 1L;

  private Untrackable(String message) {
    super(message, null, false, false);
  }

  static Untrackable rebuilt(Object file) {
    return new Untrackable(
        file
            + " changed after this JVM started, so it may not be the code that runs."
            + " Start the program again once the build has finished.");
  }

  static Untrackable unreadable(String what, String why) {
    return new Untrackable(
        "The code of "
            + what
            + " cannot be read: "
            + why
            + ". Give the function a name, trackCode(false) and a version of its own.");
  }

  static Untrackable plainLambda(String holder, Class<?> implemented) {
    return new Untrackable(
        holder
            + " is a lambda whose code cannot be told from others. Cast it to ("
            + implemented.getSimpleName()
            + " & Serializable) where it is written, or use a class.");
  }

  String reason() {
    return String.valueOf(getMessage());
  }
}
