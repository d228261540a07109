package dev.gatehouse.e2e.harness;

import dev.gatehouse.gateway.testing.Loopback;
import dev.gatehouse.gateway.testing.Programs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;

/** A real AuthZEN server, with the policy in e2e/peers. */
public final class Cerbos implements AutoCloseable {
  private final int port = Loopback.freePort();
  private final Path directory;
  private final ProcessBuilder command;
  private Child server;

  public Cerbos(Path directory) throws IOException {
    Path peers = Product.ROOT.resolve("e2e/peers");
    Path program =
        Programs.present(
            Optional.of(peers.resolve("node_modules/@cerbos/cerbos-linux-x64/cerbos-linux-x64"))
                .filter(Files::exists),
            "Cerbos");
    Path policies = Files.createDirectories(directory.resolve("policies"));
    Files.copy(peers.resolve("cerbos-policy.yaml"), policies.resolve("route.yaml"));
    Path settings =
        Files.writeString(
            directory.resolve("cerbos.yaml"),
            """
            server: {httpListenAddr: "127.0.0.1:%d", grpcListenAddr: "127.0.0.1:%d"}
            storage: {driver: disk, disk: {directory: "%s"}}
            telemetry: {disabled: true}
            """
                .formatted(port, Loopback.freePort(), policies));
    this.directory = directory;
    this.command =
        new ProcessBuilder(program.toString(), "server", "--config", settings.toString());
    start();
  }

  /** Starts it, or starts it again after a kill. */
  public void start() throws IOException {
    server = new Child(command, directory).awaitOutput("Starting HTTP server");
  }

  public void kill() {
    server.kill();
  }

  public String url() {
    return "http://127.0.0.1:" + port;
  }

  @Override
  public void close() {
    server.close();
  }
}
