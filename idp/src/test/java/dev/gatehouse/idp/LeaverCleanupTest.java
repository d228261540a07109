package dev.gatehouse.idp;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class LeaverCleanupTest {
  private static final String CLIENTS =
      """
      idp: {clients: [{id: blog, consent: true, redirect-uris: ["${REDIRECT}"], grants: [authorization_code, refresh_token]}]}
      """;

  @RegisterExtension static final TestProvider provider = new TestProvider(CLIENTS);

  private final TestClient blog = provider.client("blog");

  private static void haveInFile(String login) throws Exception {
    provider.reload(
        CLIENTS + (login.isEmpty() ? "" : "users: [{login: " + login + ", password: '${HASH}'}]"));
    provider.runBackgroundTasks();
  }

  private static long rows(String table, String subject) {
    return provider.store().number("SELECT count(*) FROM " + table + " WHERE subject = ?", subject);
  }

  private TestBrowser withEverything(String login) {
    TestBrowser person = provider.signedIn(login);
    blog.redeem(
        TestClient.codeIn(
            person.press(blog.authorize("openid offline_access"), "answer", "allow")));
    provider.runBackgroundTasks();
    assertThat(List.of("sessions", "authorizations", "consents"))
        .allMatch(table -> rows(table, login) > 0);
    return person;
  }

  @Test
  void someoneWhoLeavesTheFileLosesAllButTheirFactors() throws Exception {
    haveInFile("alice");
    AuthenticatorApp.enrol(provider, withEverything("alice"));
    provider.store().sql("INSERT INTO links VALUES ('https://social.test', '7', 'alice')").update();

    haveInFile("");

    assertThat(List.of("sessions", "authorizations", "consents", "links"))
        .allMatch(table -> rows(table, "alice") == 0);
    assertThat(rows("factors", "alice")).isOne();
  }

  @Test
  void someoneWhomASourceDisablesLosesTheirSessionsAndAuthorizations() {
    String login = provider.newPerson();
    withEverything(login);

    provider.context().stored().change(login, user -> user.withDisabled(true));
    provider.runBackgroundTasks();

    assertThat(List.of("sessions", "authorizations")).allMatch(table -> rows(table, login) == 0);
  }

  @Test
  void someoneInTheStoreWhomTheFileHidesDoesNotComeBack() throws Exception {
    String login = provider.newPerson();

    haveInFile(login);
    haveInFile("");

    assertThat(provider.context().user(login).disabled()).isTrue();
  }
}
