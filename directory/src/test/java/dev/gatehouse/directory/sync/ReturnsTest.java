package dev.gatehouse.directory.sync;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.config.keys.PasswordHash;
import dev.gatehouse.config.users.User;
import dev.gatehouse.directory.people.StoredPeople;
import dev.gatehouse.directory.sync.inbox.InboxActions;
import dev.gatehouse.policy.facts.Person;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A source gives access back only on strong evidence. */
class ReturnsTest extends SyncFixture {
  private static final String COLUMNS = HEADER + ",Employee ID,Date of Birth";
  private static final String JOHN = "21,jsmith,John,Smith,j@example.com,E21,1961-04-02";
  private static final PasswordHash PASSWORD = new PasswordHash("{bcrypt}x");

  /** With a password, a factor, a group that an admin gave, and an account in another source. */
  @BeforeEach
  void hireJohn() throws Exception {
    configure(
        HR
            + ", {name: crm, csv: {users: crm.csv, memberships: teams.csv}, inbox: {join: 'account.login == person.login'}}");
    write("crm.csv", HEADER, "c1,jsmith,John,Smith,");
    write("teams.csv", "User,Group", "c1,key-accounts");
    hr(JOHN);
    new StoredPeople(store)
        .change(
            "jsmith",
            user ->
                user.withPassword(PASSWORD)
                    .withProfile(
                        new Person(
                            "jsmith",
                            "",
                            "j@example.com",
                            List.of("given"),
                            Map.of("level", "9"),
                            Map.of()),
                        "John",
                        "Smith"));
    store.sql("INSERT INTO factors VALUES ('f', 'jsmith', 'TOTP', '', '', 0, 0)").update();
  }

  /** The problems of hr, once both sources have run. */
  private List<String> hr(String... rows) throws Exception {
    write("people.csv", COLUMNS, String.join("\n", rows));
    return run(false, false).get(0).problems().stream().map(Object::toString).toList();
  }

  private void assertJohnHasLostNothing() {
    assertThat(active()).containsExactly("jsmith");
    assertThat(user("jsmith").password()).isEqualTo(PASSWORD);
    assertThat(user("jsmith").person().groups()).containsOnly("given", "key-accounts");
    assertThat(store.texts("SELECT subject FROM factors")).containsExactly("jsmith");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          22,jsmith2,John,Smith,j@example.com,E22,1999-12-24 | employee-id and date-of-birth are not theirs
          22,jsmith,John,Smith,j@example.com,E22,1961-04-02  | employee-id is not theirs
          22,jsmith,John,Smith,j@example.com,,               | no employee-id, date-of-birth or personal-email shows
          22,jsmith,Jane,Smith,,E22,                         | is taken, by someone who has left
          21,jsmith,John,Smith,j@example.com,E21,1999-12-24  | date-of-birth is not theirs
          21,jsmith,Jane,Smith,j@example.com,,               | first-name is not theirs
          21,jsmith2,John,Smith,j@example.com,,              | login is not theirs
          """)
  void aRowThatMayBeSomeoneElsesBringsNoLeaverBack(String row, String cause) throws Exception {
    hr();
    assertThat(hr(row)).singleElement().asString().contains("held", cause);
    assertThat(active()).isEmpty();
    assertThat(new InboxActions(settings, store).unowned())
        .singleElement()
        .extracting(InboxActions.Unowned::state)
        .isEqualTo("held");
    assertThat(hr(JOHN)).isEmpty();
    assertJohnHasLostNothing();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          21,jsmith,John,Smith,j@example.com,E99,1999-12-24  | false
          21,jsmith,Jane,Smith,j@example.com,E99,            | false
          21,mroe,Mary,Roe,m@example.com,,                   | false
          21,asmith,Anna,Smith,a@example.com,,               | false
          21,jsmith2,John,Smith,j@example.com,E22,           | false
          21,zoe,Zoe,King,#N/A,E99,1999-12-24                | false
          21,jwed,John,Wed,w@example.com,,                   | true
          22,jsmith,John,Smith,j@example.com,,               | false
          21,jsmith,John,Smith,j@example.com,E99,1961-04-02  | true
          21,jwed,Jo,Wed,w@example.com,E21,1961-04-02        | true
          21,jsmith,Smith,John,js@example.com,,              | true
          22,jsmith,John,Smith,j@example.com,E21,            | true
          """)
  void aKeyOrALoginThatPassesOnWithoutAGapEndsItsHolder(String row, boolean stays)
      throws Exception {
    hr(row);
    assertThat(active()).isEqualTo(stays ? List.of("jsmith") : List.of());
  }

  @Test
  void aKeyThatPassesOnWhileItsRowIsInactiveIsNoticedWhenThatStarts() throws Exception {
    for (String active : List.of("no", "yes")) {
      write(
          "people.csv",
          COLUMNS + ",Active",
          "21,jsmith,Jane,Roe,r@example.com,E99,1999-12-24," + active);
      sync();
      assertThat(active()).isEmpty();
    }
  }

  @Test
  void aNamesakeWhoOverlapsDoesNotKeepALeaverIn() throws Exception {
    String namesake = "22,jsmith2,John,Smith,j@example.com,,";
    assertThat(hr(JOHN, namesake))
        .singleElement()
        .asString()
        .contains("held", "under another login");
    hr(namesake);
    assertThat(active()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "c1,zoe,Zoe,King,#N/A",
        "c1,zoe,Zoe,King, Jr,z@example.com",
        "c1,jsmith,John,Smith,\nc1,zoe,Zoe,King,"
      })
  void aBadRowUnderAKeyGivesItsEarlierHolderNothing(String rows) throws Exception {
    write("crm.csv", HEADER, rows);
    write("teams.csv", "User,Group", "c1,payroll");
    sync();
    assertThat(user("jsmith").person().groups()).doesNotContain("payroll");
  }

  @Test
  void anAdminCanSayThatItIsTheSamePerson() throws Exception {
    String corrected = "21,jsmith,John,Smith,j@example.com,E99,1961-02-04";
    hr(corrected);
    new InboxActions(settings, store).join("hr", "21", "jsmith");
    assertThat(hr(corrected)).isEmpty();
    assertJohnHasLostNothing();
    assertThat(hr(JOHN)).as("the next change is looked at again").hasSize(1);
  }

  @ParameterizedTest
  @ValueSource(strings = {"21", "22"})
  void aNewHireGetsALeaversLoginAndNothingElseOfTheirs(String key) throws Exception {
    String jane = key + ",jsmith,Jane,Smith,j@example.com,E22,1999-12-24";
    hr(jane);
    new InboxActions(settings, store).create("hr", key, "jsmith");
    assertThat(hr(jane)).isEmpty();
    User hire = user("jsmith");
    assertThat(hire.subject()).isNotEqualTo("jsmith");
    assertThat(hire.password()).isNull();
    assertThat(hire.person().groups()).isEmpty();
    assertThat(hire.loginSince()).isEqualTo(now.toEpochMilli());
    assertThat(user("jsmith~2").subject()).isEqualTo("jsmith");
    assertThat(active()).containsExactly("jsmith");
  }

  @Test
  void aRemovedLeaversOtherAccountsWaitForAnAdmin() throws Exception {
    hr();
    new StoredPeople(store).remove("jsmith", false);
    hr("22,jsmith,John,Smith,j@example.com,E22,1999-12-24");
    assertThat(user("jsmith").subject()).isNotEqualTo("jsmith");
    assertThat(problems()).singleElement().asString().contains("someone who has been removed");
    assertThat(user("jsmith").person().groups()).isEmpty();
    assertThat(store.texts("SELECT subject FROM factors")).isEmpty();
  }

  @Test
  void aSlipThatIsMendedWithinThirtyDaysLosesNothing() throws Exception {
    hr();
    now = now.plus(Duration.ofDays(30));
    hr(JOHN);
    assertJohnHasLostNothing();
  }

  @Test
  void someoneWhoReturnsLaterKeepsTheirIdAndStartsWithoutWhatWasGiven() throws Exception {
    hr();
    for (int week = 0; week < 5; week++) {
      now = now.plus(Duration.ofDays(7));
      run(false, true);
    }
    hr(JOHN);
    User john = user("jsmith");
    assertThat(active()).containsExactly(john.subject());
    assertThat(john.password()).isNull();
    assertThat(john.person().groups()).containsExactly("key-accounts");
    assertThat(john.person().attributes()).containsOnlyKeys("employee-id");
    assertThat(store.texts("SELECT subject FROM factors")).isEmpty();
  }

  @Test
  void aRenameKeepsTheIdAndTheAccountsAndFreesOnlyTheLogin() throws Exception {
    StoredPeople people = new StoredPeople(store);
    people.rename("jsmith", "jwed");
    people.add(User.blank("jsmith", Set.of()), "");
    assertThat(people.rename("jwed", "JSmith")).isFalse();
    assertThat(hr(JOHN.replace("jsmith", "jwed"))).isEmpty();
    assertThat(user("jwed").subject()).isEqualTo("jsmith");
    assertThat(user("jwed").person().groups()).containsOnly("given", "key-accounts");
    assertThat(user("jsmith").subject()).isNotEqualTo("jsmith");
  }
}
