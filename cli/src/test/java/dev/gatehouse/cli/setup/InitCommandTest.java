package dev.gatehouse.cli.setup;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.cli.Run;
import dev.gatehouse.config.Settings;
import dev.gatehouse.config.SettingsLoader;
import dev.gatehouse.config.users.User;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class InitCommandTest {
  @TempDir Path directory;

  private Path file() {
    return directory.resolve("gatehouse.yaml");
  }

  /** With these three options it asks nothing, even at a terminal. */
  private Run init(String url, String upstream, String user) {
    return Run.gatehouse(
        "init", "-c", file(), "--url", url, "--upstream", upstream, "--user", user);
  }

  @ParameterizedTest
  @CsvSource({
    "http://localhost:8080, 127.0.0.1:8080, http://login.localhost:8080/oauth",
    "https://shop.example.com, 0.0.0.0:8080, https://login.example.com/oauth"
  })
  void itsFileLoadsWithoutWarnings(String url, String listen, String issuer) throws Exception {
    assertThat(init(url, "http://127.0.0.1:3000", "admin").exitCode()).isZero();
    Settings settings = SettingsLoader.load(file(), Map.of());
    assertThat(settings.warnings()).isEmpty();
    assertThat(settings.server().listen()).hasToString(listen);
    assertThat(settings.idp().issuer()).hasToString(issuer);
    assertThat(settings.applications().get(0).origin()).hasToString(url);
  }

  @Test
  void overPlainHttpItListensOnTheUrlsPortAndItsFileWarnsOfTheConsole() throws Exception {
    init("http://shop.example.com:81", "http://127.0.0.1:3000", "admin");
    Settings settings = SettingsLoader.load(file(), Map.of());
    assertThat(settings.server().listen()).hasToString("0.0.0.0:81");
    assertThat(settings.warnings()).singleElement().asString().contains("could use the console");
  }

  @Test
  void aLoginStaysTextAndTheMadeUpPasswordIsShownButNotWritten() throws Exception {
    String login = "o'neil: ${HOME} #1";
    String out = init("http://localhost:8080", "http://127.0.0.1:3000", login).out();
    String password = out.substring(out.lastIndexOf('\n') + 1);
    assertThat(password).hasSize(20);
    assertThat(file()).content().doesNotContain(password);
    assertThat(SettingsLoader.load(file(), Map.of()).users().all())
        .map(User::login)
        .containsExactly(login);
  }

  @ParameterizedTest
  @CsvSource({
    "http://localhost:8080/app, http://127.0.0.1:3000, admin, bad --url: it cannot have a path",
    "http://localhost:8080, 127.0.0.1:3000, admin, bad --upstream",
    "http://localhost:8080, http://127.0.0.1:3000, client:a, bad --user",
    "http://localhost:3000, http://127.0.0.1:3000, admin, would listen on port 3000",
    "http://localhost:9090, http://127.0.0.1:3000, admin, would listen on port 9090"
  })
  void aBadOptionIsOneLineAndNoFile(String url, String upstream, String user, String cause) {
    Run run = init(url, upstream, user);
    assertThat(run.exitCode()).isEqualTo(2);
    assertThat(run.err()).hasLineCount(1).contains(cause);
    assertThat(file()).doesNotExist();
  }

  @Test
  void itNeverOverwrites() throws Exception {
    Files.writeString(file(), "mine");
    assertThat(init("http://localhost:8080", "http://127.0.0.1:3000", "admin").err())
        .contains("exists already");
    assertThat(file()).hasContent("mine");
  }
}
