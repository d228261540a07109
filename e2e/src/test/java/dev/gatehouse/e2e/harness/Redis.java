package dev.gatehouse.e2e.harness;

import java.io.IOException;
import java.nio.file.Path;

/** A Redis server of a test's own. */
public final class Redis implements AutoCloseable {
  private final int port = Loopback.freePort();
  private final Child server;

  public Redis(Path directory) throws IOException {
    this.server =
        new Child(
                new ProcessBuilder(
                    Programs.require("redis-server").toString(),
                    "--bind",
                    "127.0.0.1",
                    "--port",
                    "" + port,
                    "--save",
                    ""),
                directory)
            .awaitOutput("Ready to accept");
  }

  public String url() {
    return "redis://127.0.0.1:" + port;
  }

  @Override
  public void close() {
    server.close();
  }
}
