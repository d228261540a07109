package dev.gatehouse.e2e.harness;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.gatehouse.gateway.testing.Loopback;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;

/** A process that a test has started, with its output in a file. */
public final class Child implements AutoCloseable {
  private final Process process;
  private final Path output;

  public Child(ProcessBuilder command, Path directory) throws IOException {
    this.output = Files.createTempFile(directory, "output", ".log");
    this.process =
        command
            .directory(directory.toFile())
            .redirectErrorStream(true)
            .redirectOutput(output.toFile())
            .start();
  }

  public String output() {
    try {
      return new String(Files.readAllBytes(output), UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public Child awaitOutput(String text) {
    return awaitUntil(() -> output().contains(text));
  }

  public Child awaitPort(int port) {
    return awaitUntil(() -> Loopback.accepts(port));
  }

  private Child awaitUntil(BooleanSupplier condition) {
    try {
      await()
          .atMost(Duration.ofSeconds(170))
          .pollInterval(Duration.ofMillis(50))
          .until(() -> condition.getAsBoolean() || !process.isAlive());
      assertThat(condition.getAsBoolean()).as(output()).isTrue();
      return this;
    } catch (RuntimeException | AssertionError e) {
      close();
      throw e;
    }
  }

  public Process process() {
    return process;
  }

  public int exitCode() throws InterruptedException {
    assertThat(process.waitFor(2, TimeUnit.MINUTES)).as(output()).isTrue();
    return process.exitValue();
  }

  @Override
  public void close() {
    List<ProcessHandle> descendants = process.descendants().toList();
    process.destroy();
    process.onExit().completeOnTimeout(process, 20, TimeUnit.SECONDS).join();
    process.destroyForcibly();
    descendants.forEach(ProcessHandle::destroyForcibly);
  }

  /** Ends it and its own children with SIGKILL. */
  public void kill() {
    List<ProcessHandle> all =
        Stream.concat(Stream.of(process.toHandle()), process.descendants()).toList();
    all.forEach(ProcessHandle::destroyForcibly);
    process.onExit().join();
  }
}
