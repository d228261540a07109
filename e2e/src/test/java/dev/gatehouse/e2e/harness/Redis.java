package dev.gatehouse.e2e.harness;

import dev.gatehouse.gateway.testing.Loopback;
import dev.gatehouse.gateway.testing.Programs;
import dev.gatehouse.gateway.testing.Wire;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** A Redis server of a test's own. It keeps each change on disk. */
public final class Redis implements AutoCloseable {
  private final int port = Loopback.freePort();
  private final Path directory;
  private final List<String> command;
  private Child server;

  public Redis(Path directory, String... options) throws IOException {
    this.directory = directory;
    this.command =
        new ArrayList<>(
            List.of(
                Programs.require("redis-server").toString(),
                "--bind",
                "127.0.0.1",
                "--port",
                "" + port,
                "--save",
                "",
                "--appendonly",
                "yes",
                "--appendfsync",
                "always"));
    command.addAll(List.of(options));
    start();
  }

  /** Starts it, or starts it again after a kill. */
  public void start() throws IOException {
    server = new Child(new ProcessBuilder(command), directory).awaitOutput("Ready to accept");
  }

  public Child child() {
    return server;
  }

  public int port() {
    return port;
  }

  public String url() {
    return "redis://127.0.0.1:" + port;
  }

  /** Sends lines of commands, and returns the replies as they came. */
  public String says(String commands) throws IOException {
    try (Wire wire = new Wire(port)) {
      return wire.send(commands + "\r\nQUIT\r\n").rest();
    }
  }

  @Override
  public void close() {
    server.close();
  }
}
