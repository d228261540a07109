package dev.gatehouse.gateway.reply.visibility;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.config.Settings;
import dev.gatehouse.gateway.exchange.Stage;
import dev.gatehouse.gateway.testing.NoPeople;
import dev.gatehouse.gateway.testing.TestExchange;
import dev.gatehouse.gateway.testing.TestSettings;
import dev.gatehouse.policy.decision.Reason;
import dev.gatehouse.policy.facts.DirectoryView;
import dev.gatehouse.policy.facts.Person;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

class PeopleApiStageTest {
  private static final Settings SETTINGS =
      TestSettings.shop(
          "unmatched: anyone",
          "visibility: [{name: others, type: person, for: signed-in, rows: \"record.login != 'hidden'\"}]");

  private record Held(Person person, boolean disabled, long loginSince)
      implements DirectoryView.Entry {}

  private static final class Three extends NoPeople {
    @Override
    public List<DirectoryView.Entry> entries() {
      return Stream.of("bob", "hidden", "alice")
          .<DirectoryView.Entry>map(login -> new Held(TestExchange.person(login), false, 0))
          .toList();
    }
  }

  private static final Stage STAGE = new PeopleApiStage(new CallerViews(SETTINGS, new Three()));

  private static TestExchange request(String rest) {
    return TestExchange.of(SETTINGS, "GET /.gatehouse/api/people" + rest)
        .from(TestExchange.byCookie("alice"))
        .evaluated(Reason.GRANTED);
  }

  @ParameterizedTest
  @CsvSource({"'', 2, alice bob", "?size=1&page=2, 2, bob", "?q=ALI, 1, alice", "?q=hidden, 0, ''"})
  void itPagesAndSearchesOnlyThoseWhomTheCallerMaySee(String query, int total, String logins) {
    TestExchange request = request(query);

    assertThat(request.run(STAGE)).isEqualTo("answered 200");
    JsonNode reply = JsonMapper.shared().readTree(request.replyBody());
    assertThat(reply.get("total").asInt()).isEqualTo(total);
    assertThat(String.join(" ", reply.findValuesAsString("login"))).isEqualTo(logins);
  }

  @ParameterizedTest
  @CsvSource({"?size=501, bad_request", "?page=0, bad_request", "/alice, not_found"})
  void anythingElseIsRefused(String rest, String code) {
    assertThat(request(rest).run(STAGE)).isEqualTo("refused " + code);
  }
}
