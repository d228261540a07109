package dev.gatehouse.directory.sync;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gatehouse.config.users.User;
import dev.gatehouse.directory.people.StoredPeople;
import dev.gatehouse.directory.sync.inbox.InboxActions;
import dev.gatehouse.directory.sync.report.SyncReport;
import dev.gatehouse.policy.facts.Person;
import java.nio.file.Files;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class InboxTest extends SyncFixture {
  private static final String CRM =
      ", {name: crm, csv: {users: crm.csv, memberships: teams.csv}%s}";

  private void twoSources(String crmKeys, String... accounts) throws Exception {
    configure(HR + CRM.formatted(crmKeys));
    write(
        "people.csv",
        HEADER + ",Employee ID,Date of Birth,Personal Email",
        "1,ann,Ann,Lee,ann@example.com,0042,1990-01-31,ann@home.test",
        "2,bo,Bo,Ek,,,,",
        "3,cy,Cy,Fox,,,1980-05-20,",
        "4,cy2,Cy,Fox,cy@example.com,,,");
    write(
        "crm.csv",
        HEADER + ",Employee ID,Date of Birth,Personal Email",
        String.join("\n", accounts));
    write("teams.csv", "User,Group", "a,team");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      ANN,lee,ANN@example.com,,,           | join a to ann
      Ann,Lee,,42,,                        | join a to ann
      Ann,Lee,,,31/01/1990,                | join a to ann
      Ann,Lee,,,,ann@home.test             | join a to ann
      Ann,Lee,other@example.com,43,,       | ignore a: it matches nobody
      Anna,Lee,ann@example.com,42,,        | ignore a: it matches nobody
      Bo,Ek,,,,                            | ignore a: it matches nobody
      ,Lee,ann@example.com,42,,            | ignore a: it lacks a first or a last name
      Cy,Fox,cy@example.com,,1980-05-20,   | held: it matches several people: cy, cy2
      """)
  void aDryRunPreviewsWhatTheUsualRuleDoesAndChangesNothing(String account, String expected)
      throws Exception {
    twoSources("", "a,x," + account);
    SyncReport preview = run(true, false).get(1);
    assertThat(preview.steps() + " " + preview.problems()).contains(expected);
    assertThat(active()).isEmpty();
    sync();
    assertThat(user("ann").person().groups().contains("team"))
        .isEqualTo(expected.startsWith("join"));
    assertThat(attributes("ann")).containsOnlyKeys("employee-id");
  }

  @Test
  void theFiltersAndTheRuleCanBeReplaced() throws Exception {
    twoSources(
        ", provision: true, inbox: {eligible: \"account.login != 'skip'\", join: \"account.login == person.login\", create: \"int(account['employee-id']) > 5\"}",
        "a,bo,,,,,,",
        "b,skip,S,K,,9,,",
        "c,new,,,,9,,",
        "d,low,L,O,,1,,",
        "e,odd,O,D,,x,,");
    assertThat(problems()).containsExactly("crm.csv:6: e: held: inbox.create fails on it");
    assertThat(active()).containsExactly("ann", "bo", "cy", "cy2", "new");
    assertThat(user("bo").person().groups()).containsExactly("team");
  }

  @Test
  void switchesKeepAnAccountOut() throws Exception {
    configure(HR);
    write(
        "people.csv",
        HEADER + ",Active,Disabled,Personal,Allow Join,Allow Provision",
        "1,a,A,A,a@x.test,yes,,,,",
        "2,b,B,B,,no,,,,",
        "3,c,C,C,,1,1,,,",
        "4,d,D,D,,1,,no,,",
        "5,e,E,E,,1,,,,no",
        "6,a2,A,A,a@x.test,1,,,no,",
        "7,f,F,F,,,,,,");
    assertThat(problems()).singleElement().asString().contains("7: left out: bad active");
    assertThat(active()).containsExactly("a", "a2");
  }

  @Test
  void aTakenLoginIsHeldUntilAnAdminSettlesIt() throws Exception {
    configure(
        HR,
        "users: [{login: root, first-name: Ro, last-name: Ot, email: root@example.com, password: '$2y$04$"
            + "a".repeat(53)
            + "'}]");
    write(
        "people.csv",
        HEADER,
        "1,ann,Ann,Lee,",
        "2,ANN,Ann,Other,",
        "3,Root,X,Y,",
        "4,ro,Ro,Ot,root@example.com",
        "5,,No,Login,");
    assertThat(problems())
        .map(line -> line.replaceFirst(".*held: ", "").replaceFirst(",.*", ""))
        .containsExactly(
            "the login ANN is taken",
            "the login Root is taken",
            "it matches root",
            "it has no login");
    InboxActions actions = new InboxActions(settings, store);
    assertThatThrownBy(() -> actions.join("hr", "3", "root"))
        .hasMessageContaining("nobody in the store");
    assertThatThrownBy(() -> actions.create("hr", "2", "Ann")).hasMessageContaining("taken");
    assertThatThrownBy(() -> actions.ignore("hr", "9")).hasMessageContaining("no account");
    actions.create("hr", "2", "ann.other");
    actions.join("hr", "5", "ann");
    actions.ignore("hr", "3");
    actions.ignore("hr", "4");
    assertThat(problems()).isEmpty();
    assertThat(active()).containsExactly("ann", "ann.other");
  }

  @Test
  void aLeaverIsOutWhateverOtherAccountsTheyHaveAndComesBackWithoutTheirOldSessions()
      throws Exception {
    twoSources("", "a,x,Ann,Lee,ann@example.com,,,");
    sync();
    String stamp = user("ann").stamp();
    String before = Files.readString(directory.resolve("people.csv"));
    write("people.csv", before.replaceFirst("1,ann.*\n", ""));
    sync();
    assertThat(active()).doesNotContain("ann");
    write("people.csv", before.replace("\n1,ann", "\n9,ann"));
    sync();
    assertThat(active()).contains("ann");
    assertThat(user("ann").stamp()).isNotEqualTo(stamp);
  }

  @Test
  void aSourceNeitherUndoesAnAdminsDisablingNorDisablesPeopleThatItOnlyJoined() throws Exception {
    twoSources("", "a,x,Di,Own,di@example.com,,,");
    StoredPeople people = new StoredPeople(store);
    people.add(
        User.blank("di", Set.of())
            .withProfile(
                new Person("di", "", "di@example.com", List.of("own"), Map.of(), Map.of()),
                "Di",
                "Own"),
        "");
    sync();
    assertThat(user("di").person().groups()).containsExactly("own", "team");
    people.change("ann", user -> user.withDisabled(true));
    write("crm.csv", HEADER);
    sync();
    assertThat(active()).contains("di").doesNotContain("ann");
    assertThat(user("di").person().groups()).containsExactly("own");
  }

  @Test
  void theNextHolderOfALoginDoesNotGetItsAccounts() throws Exception {
    twoSources("", "a,x,Ann,Lee,ann@example.com,,,");
    sync();
    new StoredPeople(store).remove("ann", false);
    new StoredPeople(store).add(User.blank("ann", Set.of()), "");
    sync();
    assertThat(user("ann").person().groups()).isEmpty();
  }

  @Test
  void aNewLoginMovesThePersonOnlyWithAnExternalProvider() throws Exception {
    configure(HR);
    write("people.csv", HEADER, "1,ann,Ann,Lee,");
    sync();
    write("people.csv", HEADER, "1,ann.ek,Ann,Ek,");
    assertThat(problems()).singleElement().asString().contains("keeps ann");
    configure(HR, "sign-in: {issuer: 'https://idp.test', client-id: a, client-secret: b}");
    run(false, true);
    assertThat(active()).containsExactly("ann.ek");
    assertThat(user("ann").disabled()).isTrue();
    write("people.csv", HEADER + ",Active", "1,ann,Ann,Lee,,yes", "2,gone,Long,Gone,,no");
    sync();
    assertThat(active()).containsExactly("ann");
    assertThat(user("gone").disabled()).as("someone who was never active is barred too").isTrue();
  }

  @Test
  void aLeaverDoesNotComeBackByLosingTheAccountThatSaysSo() throws Exception {
    twoSources("", "a,x,Ann,Lee,ann@example.com,,,");
    sync();
    String before = Files.readString(directory.resolve("people.csv"));
    write("people.csv", before.replaceFirst("1,ann.*\n", ""));
    new InboxActions(settings, store).ignore("hr", "1");
    sync();
    assertThat(active()).doesNotContain("ann");
    write("people.csv", before);
    sync();
    assertThat(active()).doesNotContain("ann");
  }

  @Test
  void aJoinRuleThatFailsHoldsTheAccount() throws Exception {
    twoSources(
        ", provision: true, inbox: {join: \"account.login == person.login && int(account.email) > 0\"}",
        "a,bo,B,E,bo@example.com,,,");

    assertThat(problems()).singleElement().asString().contains("the join rule fails on bo");
  }
}
