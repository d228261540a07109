package dev.gatehouse.console;

import static dev.gatehouse.console.ExampleSite.NOON;
import static dev.gatehouse.console.ExampleSite.SETTINGS;
import static dev.gatehouse.console.ExampleSite.among;
import static dev.gatehouse.console.ExampleSite.request;
import static dev.gatehouse.console.ExampleSite.session;
import static dev.gatehouse.console.ExampleSite.settings;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.config.Settings;
import dev.gatehouse.config.users.User;
import dev.gatehouse.config.users.Users;
import dev.gatehouse.directory.sync.report.SyncReport;
import dev.gatehouse.gateway.observe.decisions.RecentDecisions;
import dev.gatehouse.gateway.reply.console.ConsolePages;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ConsoleTest {
  private final List<String> signedOut = new ArrayList<>();
  private final List<String> audited = new ArrayList<>();
  private Settings settings = SETTINGS;

  private final Console console =
      new Console(
          new GatewayState(
              () -> settings,
              new RecentDecisions(InstantSource.fixed(NOON)),
              among(session("bob", "s1", "http://shop.test", 0)),
              new SimpleMeterRegistry()),
          new Console.ServerState() {
            @Override
            public List<User> people() {
              return ExampleSite.STORED;
            }

            @Override
            public Users peopleInFile() {
              return settings.users();
            }

            @Override
            public void signOut(String subject, String providerSession) {
              signedOut.add(subject + " " + providerSession);
            }

            @Override
            public Console.ReloadState reloads() {
              return new Console.ReloadState(NOON, List.of(), List.of());
            }

            @Override
            public Optional<SyncReport> lastRun(String source) {
              return Optional.empty();
            }
          },
          InstantSource.fixed(NOON));

  private ConsolePages.Page send(boolean isPost, String address) {
    return console.answer(
        request(settings, isPost, address, (reason, to) -> audited.add(reason + " " + to)));
  }

  @Test
  void eachEntryOfTheMenuIsAPageThatAllowsNoScript() {
    assertThat(Frame.MENU)
        .hasSize(7)
        .allSatisfy(
            (name, title) -> {
              ConsolePages.Page page = send(false, name);
              assertThat(page.status()).isEqualTo(200);
              assertThat(page.html())
                  .contains("<h1>" + title + "</h1>", "aria-current=\"page\">" + title);
              assertThat(page.headers().get("Content-Security-Policy"))
                  .startsWith("default-src 'none'")
                  .doesNotContain("script-src");
            });
  }

  @ParameterizedTest
  @CsvSource({"false, nothing", "false, people/bob", "true, people?subject=id-bob"})
  void anyOtherRequestIsNotFound(boolean isPost, String address) {
    assertThat(send(isPost, address).status()).isEqualTo(404);
    assertThat(signedOut).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({"s1, id-bob s1, session_ended bob", "'', id-bob null, all_sessions_ended bob"})
  void endingASessionIsAuditedAndLeadsBackToTheSearch(String sid, String ended, String line) {
    ConsolePages.Page page = send(true, "sessions?subject=id-bob&q=b&sid=" + sid);
    assertThat(signedOut).containsExactly(ended);
    assertThat(audited).containsExactly(line);
    assertThat(page.status()).isEqualTo(303);
    assertThat(page.headers())
        .containsEntry("Location", "/.gatehouse/console/sessions?q=b&ended=yes");
  }

  @ParameterizedTest
  @CsvSource({"false, subject=id-bob", "true, subject=id-nobody", "true, subject=id-bob&sid=other"})
  void nothingEndsOnAGetOrForASessionThatIsNotThere(boolean isPost, String form) {
    send(isPost, "sessions?" + form);
    assertThat(signedOut).isEmpty();
    assertThat(audited).isEmpty();
  }

  @Test
  void peopleInTheStoreCanBeExplained() {
    assertThat(send(false, "explain?url=/customers/7&user=zoe").html())
        .contains("ALLOW", "in the group sales");
  }

  @Test
  void someoneWithAMaskedFieldIsNeitherExplainedNorSuggested() {
    assertThat(send(false, "explain?url=/&user=bob").html()).contains("salary=4711");
    settings = settings("visibility: [{name: v, type: person, for: signed-in, mask: {salary: x}}]");
    assertThat(send(false, "explain?url=/&user=bob").html())
        .contains("nobody has the login")
        .doesNotContain("salary=4711");
    assertThat(send(false, "explain?url=/&user=bobb").html()).doesNotContain("did you mean");
  }
}
