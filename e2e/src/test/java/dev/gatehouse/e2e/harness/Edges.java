package dev.gatehouse.e2e.harness;

import static org.awaitility.Awaitility.await;

import dev.gatehouse.gateway.testing.Programs;
import dev.gatehouse.gateway.testing.Visitor;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;

/** Starts edge proxies from the shipped examples, with only their names and ports changed. */
public record Edges(Path directory, int gatehousePort, int backendPort) {
  /** It serves the hosts {@code NAME.test} and {@code login.test}. */
  public AutoCloseable start(String name, int port) throws IOException {
    return switch (name) {
      case "nginx" -> nginx(port);
      case "caddy" -> caddy(port);
      case "traefik" -> traefik(port);
      case "envoy" -> new EnvoyDouble(example("envoy.yml", name), port);
      default -> throw new IllegalArgumentException(name);
    };
  }

  private String example(String file, String name) throws IOException {
    return Files.readString(Product.ROOT.resolve("config/examples/" + file))
        .replace("shop.example.com", name + ".test")
        .replace("login.example.com", "login.test")
        .replaceAll("\\b8080\\b", "" + gatehousePort)
        .replaceAll("\\b3000\\b", "" + backendPort);
  }

  private Child nginx(int port) throws IOException {
    Path program = Programs.require("nginx");
    Path file =
        Files.writeString(
            directory.resolve("nginx.conf"),
            "daemon off; master_process off; pid nginx.pid; events {} http { access_log off; client_body_temp_path t; proxy_temp_path t; fastcgi_temp_path t; uwsgi_temp_path t; scgi_temp_path t;\n"
                + example("nginx.conf", "nginx")
                    .replace("listen 80;", "listen 127.0.0.1:" + port + ";")
                + "}");
    ProcessBuilder nginx =
        new ProcessBuilder(
            program.toString(), "-p", directory.toString(), "-e", "stderr", "-c", file.toString());
    return new Child(nginx, directory).awaitPort(port);
  }

  private Child caddy(int port) throws IOException {
    Path program = Programs.require("caddy");
    Path file =
        Files.writeString(
            directory.resolve("Caddyfile"),
            "{\nadmin off\n}\n"
                + example("Caddyfile", "caddy")
                    .replace(":80 {", ":" + port + " {\nbind 127.0.0.1"));
    ProcessBuilder caddy =
        new ProcessBuilder(
            program.toString(), "run", "--adapter", "caddyfile", "--config", file.toString());
    caddy
        .environment()
        .putAll(
            Map.of("XDG_DATA_HOME", directory.toString(), "XDG_CONFIG_HOME", directory.toString()));
    return new Child(caddy, directory).awaitPort(port);
  }

  private Child traefik(int port) throws IOException {
    Path program = Programs.require("traefik");
    Path file =
        Files.writeString(
            directory.resolve("routes.yml"), example("traefik-routes.yml", "traefik"));
    ProcessBuilder command =
        new ProcessBuilder(
            program.toString(),
            "--entryPoints.web.address=127.0.0.1:" + port,
            "--providers.file.filename=" + file,
            "--global.checkNewVersion=false",
            "--global.sendAnonymousUsage=false");
    Child traefik = new Child(command, directory).awaitPort(port);
    try {
      // It listens before it has read its routes.
      await()
          .atMost(Duration.ofSeconds(30))
          .until(
              () ->
                  new Visitor(port).get("http://traefik.test/.gatehouse/jwks.json").status()
                      != 404);
      return traefik;
    } catch (RuntimeException e) {
      traefik.close();
      throw new IllegalStateException(traefik.output(), e);
    }
  }
}
