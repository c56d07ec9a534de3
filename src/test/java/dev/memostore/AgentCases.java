package dev.memostore;

import dev.memostore.testing.ChildJvm;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.engine.JupiterTestEngine;
import org.junit.platform.engine.discovery.DiscoverySelectors;
import org.junit.platform.launcher.core.LauncherConfig;
import org.junit.platform.launcher.core.LauncherDiscoveryRequestBuilder;
import org.junit.platform.launcher.core.LauncherFactory;
import org.junit.platform.launcher.listeners.SummaryGeneratingListener;
import org.junit.platform.launcher.listeners.TestExecutionSummary;

/** Runs the tests that need the agent in their own JVM. {@link AgentIT} starts it. */
final class AgentCases {
  static final Path AGENT = Path.of("target", "memostore-agent.jar").toAbsolutePath();

  private AgentCases() {}

  /** The command, with these flags for the JVM, which name the agent. */
  static ProcessBuilder command(Path directory, Object... flags) {
    ProcessBuilder java = ChildJvm.java(flags).directory(directory.toFile());
    java.command()
        .addAll(
            List.of(
                "-ea",
                "-Dmemostore.threshold=0",
                "-cp",
                ChildJvm.CLASS_PATH,
                AgentCases.class.getName()));
    return java;
  }

  public static void main(String[] args) {
    SummaryGeneratingListener listener = new SummaryGeneratingListener();
    LauncherFactory.create(
            LauncherConfig.builder()
                .enableTestEngineAutoRegistration(false)
                .addTestEngines(new JupiterTestEngine())
                .build())
        .execute(
            LauncherDiscoveryRequestBuilder.request()
                .selectors(
                    Stream.of(
                            ObservedFilesCases.class,
                            ObservedThreadsCases.class,
                            ObservedInitializersCases.class,
                            ObservedSettingsCases.class,
                            ObservedPipelinesCases.class,
                            AnyMethodCases.class,
                            AgentCodeCases.class)
                        .map(DiscoverySelectors::selectClass)
                        .toList())
                .build(),
            listener);
    TestExecutionSummary summary = listener.getSummary();
    summary.printFailuresTo(new PrintWriter(System.out, true, StandardCharsets.UTF_8), 12);
    System.out.println(summary.getTestsSucceededCount() + " passed");
    System.exit(
        summary.getTotalFailureCount() == 0 && summary.getTestsSucceededCount() > 0 ? 0 : 1);
  }
}
