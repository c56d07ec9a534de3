package dev.memostore.cli;

/**
 * The entry point of {@code memostore-cli.jar}. It links to no optional library, so that it can say
 * when one is missing.
 */
public final class Main {
  private Main() {}

  /**
   * Runs one command and exits.
   *
   * @param args the command and its options
   */
  public static void main(String[] args) {
    try {
      Class.forName("picocli.CommandLine", false, Main.class.getClassLoader());
      Class.forName("com.google.gson.stream.JsonWriter", false, Main.class.getClassLoader());
    } catch (ClassNotFoundException missing) {
      System.err.println(
          "memostore: The command line needs picocli and Gson. Run memostore-cli.jar, which has"
              + " both, or add info.picocli:picocli:4.7.7 and com.google.code.gson:gson:2.15.0"
              + " to the class path.");
      System.exit(1);
    }
    RootCommand.runAndExit(args);
  }
}
