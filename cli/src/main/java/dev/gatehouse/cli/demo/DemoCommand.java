package dev.gatehouse.cli.demo;

import static java.util.Objects.requireNonNull;

import com.google.common.io.Resources;
import com.google.common.net.InetAddresses;
import dev.gatehouse.cli.serve.Server;
import dev.gatehouse.cli.serve.Signals;
import dev.gatehouse.cli.terminal.ExitCodes;
import dev.gatehouse.config.Settings;
import dev.gatehouse.config.SettingsLoader;
import dev.gatehouse.config.console.BuiltInArea;
import dev.gatehouse.config.problems.InvalidConfigurationException;
import dev.gatehouse.config.users.User;
import dev.gatehouse.policy.facts.Person;
import java.io.IOException;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import org.springframework.util.FileSystemUtils;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "demo",
    description = "Run Gatehouse in front of a sample shop, on this machine only.")
public final class DemoCommand implements Callable<Integer> {
  private static final int USUAL_MANAGEMENT_PORT = 9090;

  @Option(
      names = "--port",
      paramLabel = "PORT",
      description = "The port to serve on (default: ${DEFAULT-VALUE}).")
  private int port = 8080;

  @Override
  public Integer call() throws IOException, InvalidConfigurationException, InterruptedException {
    if (port < 1 || port > 65535 || !isFree(port)) {
      System.err.println(
          "gatehouse: cannot listen on port "
              + port
              + ", which is in use, reserved or above 65535; choose another with --port");
      return ExitCodes.BAD_INPUT;
    }
    CountDownLatch termination = Signals.termination();
    Path directory = Files.createTempDirectory("gatehouse-demo");
    try (Shop shop = new Shop()) {
      for (String name : List.of("demo.yaml", "demo-people.csv", "demo-sites.csv")) {
        Files.write(
            directory.resolve(name),
            Resources.toByteArray(Resources.getResource(Shop.class, name)));
      }
      Path file = directory.resolve("demo.yaml");
      Settings settings =
          SettingsLoader.load(
              file,
              Map.of(
                  "DEMO_PORT",
                  "" + port,
                  "DEMO_SHOP_PORT",
                  "" + shop.port(),
                  "DEMO_MANAGEMENT_PORT",
                  "" + managementPort()));
      try (Server unused = Server.start(settings)) {
        welcome(settings);
        termination.await();
      }
    } finally {
      FileSystemUtils.deleteRecursively(directory);
    }
    return ExitCodes.FINE;
  }

  private static void welcome(Settings settings) {
    StringBuilder text =
        new StringBuilder(
            "\nThe Gatehouse demo is running at "
                + settings.applications().get(0).origin()
                + "\n\n");
    text.append("  %-7s %-16s %s%n".formatted("User", "Password", "Who"));
    for (User user : settings.users().all()) {
      Person person = user.person();
      text.append(
          "  %-7s %-16s %s%n"
              .formatted(
                  person.login(),
                  person.login() + "-password",
                  person.attributes().get("title") + ", " + person.attributes().get("department")));
    }
    System.out.println(
        text
            + "\nPeople sign in at "
            + requireNonNull(settings.idp()).issuer().origin()
            + "; if your browser cannot find that name, give it 127.0.0.1 in /etc/hosts"
            + "\nAlice may also use the console, at "
            + settings.applications().get(0).origin()
            + BuiltInArea.Kind.CONSOLE.path().text()
            + "\nStaff see their own site's people from an HR file, without salaries, at "
            + settings.applications().get(0).origin()
            + BuiltInArea.Kind.PEOPLE_API.path().text()
            + "\nMetrics are at http://"
            + settings.management()
            + "/metrics. Press Ctrl-C to stop.");
  }

  private int managementPort() throws IOException {
    if (port != USUAL_MANAGEMENT_PORT && isFree(USUAL_MANAGEMENT_PORT)) {
      return USUAL_MANAGEMENT_PORT;
    }
    return bindAndRelease(0);
  }

  private static boolean isFree(int port) {
    try {
      return bindAndRelease(port) == port;
    } catch (IOException taken) {
      return false;
    }
  }

  private static int bindAndRelease(int port) throws IOException {
    try (ServerSocket socket = new ServerSocket(port, 1, InetAddresses.forString("127.0.0.1"))) {
      return socket.getLocalPort();
    }
  }
}
