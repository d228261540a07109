package dev.gatehouse.e2e.harness;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.gateway.testing.Loopback;
import dev.gatehouse.gateway.testing.Programs;
import java.io.IOException;
import java.net.URLEncoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.springframework.util.FileSystemUtils;

/** A PostgreSQL server of a test's own. It refuses to run as root, so root runs it as nobody. */
public final class Postgres implements AutoCloseable {
  private static final String PASSWORD = "p@ss:w+rd";

  private final Path bin = binaries();
  private final int port = Loopback.freePort();
  private final Path directory = Files.createTempDirectory("gatehouse-postgres");
  private Child server;

  public Postgres() throws Exception {
    Files.setPosixFilePermissions(directory, PosixFilePermissions.fromString("rwxrwxrwx"));
    Files.writeString(directory.resolve("password"), PASSWORD);
    try (Child init =
        run(
            "initdb",
            "-D",
            "data",
            "-U",
            "gatehouse",
            "--pwfile=password",
            "-A",
            "scram-sha-256",
            "-E",
            "UTF8",
            "--locale=C",
            "--no-sync")) {
      assertThat(init.exitCode()).as(init.output()).isZero();
    }
    start();
  }

  private static Path binaries() throws IOException {
    Path debian = Path.of("/usr/lib/postgresql");
    if (Files.isDirectory(debian)) {
      try (Stream<Path> versions = Files.list(debian)) {
        Optional<Path> found =
            versions
                .map(version -> version.resolve("bin"))
                .filter(path -> Files.exists(path.resolve("initdb")))
                .findFirst();
        if (found.isPresent()) {
          return found.get();
        }
      }
    }
    return Programs.require("initdb").toRealPath().getParent();
  }

  private Child run(String program, String... arguments) throws IOException {
    List<String> command = new ArrayList<>();
    if ("root".equals(System.getProperty("user.name"))) {
      command.addAll(
          List.of(
              Programs.require("setpriv").toString(),
              "--reuid=65534",
              "--regid=65534",
              "--clear-groups"));
    }
    command.add(bin.resolve(program).toString());
    command.addAll(List.of(arguments));
    return new Child(new ProcessBuilder(command), directory);
  }

  public void start() throws IOException {
    server =
        run("postgres", "-D", "data", "-h", "127.0.0.1", "-p", "" + port, "-k", "", "-F")
            .awaitOutput("ready to accept connections");
  }

  /** Does not wait for its clients to leave. */
  public void stop() throws Exception {
    try (Child stopping = run("pg_ctl", "stop", "-D", "data", "-m", "fast")) {
      stopping.exitCode();
    }
    server.close();
  }

  public void kill() {
    server.kill();
  }

  public String url() {
    return "postgresql://gatehouse:"
        + URLEncoder.encode(PASSWORD, UTF_8)
        + "@127.0.0.1:"
        + port
        + "/postgres";
  }

  @Override
  public void close() throws Exception {
    stop();
    FileSystemUtils.deleteRecursively(directory);
  }
}
