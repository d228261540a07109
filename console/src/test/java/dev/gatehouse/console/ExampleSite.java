package dev.gatehouse.console;

import com.google.common.base.Splitter;
import dev.gatehouse.config.Settings;
import dev.gatehouse.config.SettingsLoader;
import dev.gatehouse.config.problems.InvalidConfigurationException;
import dev.gatehouse.config.users.User;
import dev.gatehouse.config.yaml.LoadedFiles;
import dev.gatehouse.gateway.authenticate.session.SessionSummary;
import dev.gatehouse.gateway.reply.console.ConsolePages;
import dev.gatehouse.gateway.reply.visibility.PeopleLists;
import dev.gatehouse.pages.Pages;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** A configuration whose admin is Alice, and her requests to its console. */
final class ExampleSite {
  static final Instant NOON = Instant.parse("2026-03-02T12:00:00Z");
  static final String MARKUP = "<img src=x>";
  static final List<User> STORED = List.of(User.blank("zoe", Set.of("sales")));

  private static final String YAML =
      """
      applications:
        - name: shop
          url: http://shop.test
          upstream: http://backend.test
          subcomponents:
            - {name: reports, prefix: "/customers/{id}/reports", allow: {roles: [admin], when: "user.attributes.department == 'finance'"}, mfa: true}
            - {name: list, exact: /customers, allow: signed-in}
            - {name: customers, prefix: /customers, allow: {roles: [staff]}, deny: {groups: [contractors]}}
            - {name: home, exact: /, allow: anyone}
            - {name: "<img src=x>", prefix: /odd, allow: {roles: [admin]}}
            - {name: deletions, pattern: delete, allow: {roles: [admin]}}
      roles:
        staff: {groups: [sales]}
        admin: {users: [alice], includes: [staff]}
      users:
        - {login: alice, password: "${HASH}"}
        - {login: bob, password: "${HASH}", groups: [sales], attributes: {salary: "4711"}}
        - {login: eve, password: "${HASH}", name: "<img src=x>", disabled: true}
      """;

  static final Settings SETTINGS = settings("");
  static final Settings EXTERNAL =
      load(
          """
      applications: [{name: shop, url: "http://shop.test", upstream: "http://backend.test"}]
      sign-in: {issuer: "https://sso.test", client-id: c}
      """);

  private ExampleSite() {}

  /** With further sections of the file. */
  static Settings settings(String sections) {
    return load(YAML + sections);
  }

  private static Settings load(String yaml) {
    try {
      return SettingsLoader.load(
          Path.of("gatehouse.yaml"), yaml, Map.of(), LoadedFiles.withoutSecrets());
    } catch (InvalidConfigurationException e) {
      throw new AssertionError(e.getMessage(), e);
    }
  }

  /** {@code address} is a page and its parameters, like {@code people?q=bob}, without escapes. */
  static ConsolePages.PageRequest request(
      Settings settings, boolean isPost, String address, ConsolePages.Audited audit) {
    List<String> parts = Splitter.on('?').limit(2).splitToList(address);
    return new ConsolePages.PageRequest(
        isPost,
        Splitter.on('/').omitEmptyStrings().splitToList(parts.get(0)),
        parts.size() == 1
            ? Map.of()
            : Splitter.on('&').withKeyValueSeparator(Splitter.on('=').limit(2)).split(parts.get(1)),
        "alice",
        "form-token",
        PeopleLists.seenBy("alice", settings, STORED),
        audit);
  }

  static Frame frame(String address) {
    return frame(SETTINGS, address);
  }

  static Frame frame(Settings settings, String address) {
    ConsolePages.PageRequest request = request(settings, false, address, (reason, to) -> {});
    return new Frame(request, String.join("/", request.page()), "/sign-out");
  }

  static String html(String template, Object page) {
    return Pages.render("console/" + template + ".jte", page);
  }

  /** Its subject is the login after "id-". */
  static SessionSummary session(
      String login, String providerSession, String origin, int secondsAfterNoon) {
    return new SessionSummary(
        login, "id-" + login, providerSession, origin, NOON.plusSeconds(secondsAfterNoon));
  }

  static GatewayState.Sessions among(SessionSummary... all) {
    return (filter, most) -> Stream.of(all).filter(filter).limit(most).toList();
  }
}
