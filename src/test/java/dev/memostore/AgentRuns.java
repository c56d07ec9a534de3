package dev.memostore;

import static org.assertj.core.api.Assertions.assertThat;

import dev.memostore.testing.ChildJvm;
import dev.memostore.testing.Sources;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;

/** A small job, and new JVMs that run it with the packaged agent. */
abstract class AgentRuns {
  static final String FLAG = "-javaagent:" + AgentCases.AGENT;

  /** Prints the text of a file whose name no inference can find. */
  static final Sources JOB =
      Sources.of(
          """
      package acme;

      public class Job {
        @dev.memostore.Memoize(threshold = "0")
        private static String load(String name) throws Exception {
          System.out.println("working");
          return java.nio.file.Files.readString(java.nio.file.Path.of(name + ".txt"));
        }

        public static void main(String[] args) throws Exception {
          System.out.println(load("in"));
        }
      }""");

  @TempDir Path temp;

  ChildJvm.Exit run(Object... args) {
    return ChildJvm.run(ChildJvm.java(args).directory(temp.toFile())).succeeded();
  }

  /** The job computes, is reused by the second command, and follows its file, all in silence. */
  void assertFollowsItsFile(Object[] first, Object[] second) throws IOException {
    Files.writeString(temp.resolve("in.txt"), "old");
    assertThat(run(first)).isEqualTo(new ChildJvm.Exit(0, "working\nold\n", ""));
    assertThat(run(second)).isEqualTo(new ChildJvm.Exit(0, "old\n", ""));
    Files.writeString(temp.resolve("in.txt"), "new");
    assertThat(run(second).lines()).containsExactly("working", "new");
  }
}
