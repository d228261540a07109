package dev.gatehouse.directory.sync;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.config.directory.UnreadSources;
import dev.gatehouse.directory.people.StoredPeople;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A source may end access on weak evidence. */
class LeaversTest extends SyncFixture {
  private static final String COLUMNS = "ID,Login,First Name,Last Name,Active,Manager,Valid Until";
  private static final String BOB = "7,bob,Bob,Stone,true,,";

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          7,bob,Bob,Stone,false,#N/A,                            | false
          7,#REF!,Bob,Stone,Terminated,,                         | false
          7,bob,Bob,Stone,#N/A,,2026-01-31                       | false
          7,bob,Bob,Stone,true,,01/02/2026                       | false
          7,bob,Bob,Stone, Jr,false,,2030-01-01                  | false
          7,bob,Bob,Stone,false                                  | false
          7,bob,Bob,Stone, Jr,false,,                            | false
          7,bob,Bob,Stone,true,,1/31/20                          | false
          7,bob,Bob,Stone,true,,15-Jan-20                        | false
          7,bob,Bob,Stone,true,,12/31/99                         | true
          7E+00,bob,Bob,Stone,false,,                            | false
          7,bob,Bob,Stone,true,,;7,bob,Bob,Stone,false,,         | false
          7,bob,Bob,Stone,false,,;007,bob,Bob,Stone,true,,       | false
          7,bob,Bob,Stone,true,#N/A,;7,bob,Bob,Stone,false,,     | false
          7,bob,Bob,Stone,true,#N/A,                             | true
          7,bob,Bob,Stone,#N/A,,                                 | true
          7,bob,Bob,Stone,true,,01/04/2026                       | true
          7,bob,Bob,Stone, Jr,true,,2030-01-01                   | true
          7E+00,bob,Bob,Stone,true,,                             | true
          """)
  void aDamagedRowThatSaysLeftCounts(String rows, boolean stays) throws Exception {
    configure(HR);
    write("people.csv", COLUMNS, BOB);
    sync();
    write("people.csv", COLUMNS, rows.replace(';', '\n'));
    assertThat(sync().counts()).containsKey("bad rows");
    assertThat(active().contains("bob")).isEqualTo(stays);
  }

  @Test
  void soDoesItsLastDayWhenThatComesButItBringsNobodyBack() throws Exception {
    configure(HR);
    write("people.csv", COLUMNS, BOB);
    sync();
    write("people.csv", COLUMNS, "7,bob,Bob,Stone,true,#N/A,2026-03-05");
    sync();
    assertThat(active()).containsExactly("bob");
    now = now.plus(Duration.ofDays(2));
    write("people.csv", COLUMNS, "7,bob,Bob,Stone,true,#N/A,2030-01-01");
    sync();
    assertThat(active()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({"5, 15", "6, 20"})
  void aLastDayCountsWhileTheSourceCannotBeReadUnlessItIsThatOfTooMany(int ending, int left)
      throws Exception {
    configure(HR);
    Path file =
        write(
            "people.csv",
            HEADER + ",Valid Until",
            rows(20)
                .replace(".com", ".com,")
                .replaceAll("(?m)^[1-" + ending + "],.*", "$0\\2026-03-05"));
    sync();
    Files.delete(file);
    now = now.plus(Duration.ofDays(2));
    assertThat(sync().outcome()).isEqualTo("failed");
    assertThat(active()).hasSize(left);
  }

  @Test
  void withAnExternalProviderADamagedRowBarsALeaverWhoWasNeverRead() throws Exception {
    configure(HR, "sign-in: {issuer: 'https://idp.test', client-id: a, client-secret: b}");
    write("people.csv", COLUMNS, "7,bob,Bob,Stone,false,#N/A,");
    sync();
    assertThat(user("bob").disabled()).isTrue();
  }

  @ParameterizedTest
  @CsvSource({
    "Enabled, True, False",
    "accountEnabled, true, false",
    "IS_ACTIVE, Y, N",
    "Inactive, No, Yes",
    "Termination Date, '', 2026-01-31",
    "Termination Date, NULL, 2026-01-31",
    "Termination Date, 1900-01-01 00:00:00, 2026-01-31",
    "Valid Until, 0000-00-00, 1970-01-01",
    "Last Day of Work, '', 31 Jan 2026"
  })
  void theUsualNamesOfAStatusColumnAreUnderstood(String title, String here, String gone)
      throws Exception {
    configure(HR);
    write("people.csv", HEADER + "," + title, "1,ann,Ann,Lee,," + here, "2,bob,Bob,Stone,," + gone);
    assertThat(problems()).isEmpty();
    assertThat(active()).containsExactly("ann");
  }

  @Test
  void otherColumnsThatLookLikeOneAreNamedUntilTheyAreMapped() throws Exception {
    configure(HR);
    write(
        "people.csv",
        HEADER
            + ",Active,Enabled,Employment Status,Contract End,Marital Status,State,Active Directory ID,Annual Leave,Date Left,TERM_DT",
        "1,ann,Ann,Lee,,yes,no,T,2020-01-01,single,MA,x,25,,");
    assertThat(problems())
        .map(line -> line.replaceAll(".*column \"(.*?)\".*", "$1"))
        .containsExactly("Enabled", "Employment Status", "Contract End", "Date Left", "TERM_DT");
    configure(
        "{name: hr, csv: {users: people.csv}, provision: true, map: {a: Enabled, b: Employment Status, c: Contract End, d: Date Left, e: TERM_DT}}");
    assertThat(problems()).isEmpty();
  }

  @Test
  void aUsualNameThatIsMappedToAnAttributeEndsNobody() throws Exception {
    configure(
        "{name: hr, csv: {users: people.csv}, provision: true, map: {last-left: Termination Date}}");
    write("people.csv", HEADER + ",Termination Date", "1,ann,Ann,Lee,,2020-01-01");
    sync();
    assertThat(active()).containsExactly("ann");
  }

  @ParameterizedTest
  @CsvSource({"Valid Until, '', 2026-01-31", "Disabled, no, yes"})
  void aFileCutAfterItsLastCommaRevivesNobody(String title, String here, String gone)
      throws Exception {
    configure(HR);
    String upToComma = HEADER + "," + title + "\n7,bob,Bob,Stone,,";
    Path file = write("people.csv", upToComma + here);
    sync();
    write("people.csv", upToComma + gone);
    sync();
    Files.writeString(file, upToComma);
    assertThat(problems()).singleElement().asString().contains("may be cut off");
    assertThat(active()).isEmpty();
    write("people.csv", upToComma + here);
    sync();
    write("people.csv", HEADER + "," + title);
    sync();
    Files.writeString(file, upToComma);
    sync();
    assertThat(active()).as("someone who left by losing their row").isEmpty();
    write("people.csv", upToComma);
    sync();
    assertThat(active()).containsExactly("bob");
  }

  @ParameterizedTest
  @ValueSource(strings = {"7,contr", "7,", "7,#N/A\n", "#N/A,contractors\n", ",contractors\n"})
  void aMembershipThatIsCutOrDamagedStillKeepsOut(String row) throws Exception {
    configure(
        "{name: hr, csv: {users: people.csv, memberships: members.csv}, provision: true}",
        guarding("deny: {groups: [contractors]}"));
    write("people.csv", COLUMNS, BOB);
    Path members = write("members.csv", "User,Group", "7,contractors");
    sync();
    Files.writeString(members, "User,Group\n" + row);
    assertThat(problems()).hasSize(1);
    assertThat(user("bob").person().groups()).containsExactly("contractors");
  }

  @Test
  void aSourceCountsAsReadOnlyAfterARunHasSucceeded() throws Exception {
    configure("{name: hr, csv: {users: people.csv, memberships: members.csv}}");
    StoredPeople people = new StoredPeople(store);
    UnreadSources unread = new UnreadSources(settings.directory(), people::hasRead);
    write("people.csv", COLUMNS);
    assertThat(sync().outcome()).isEqualTo("failed");
    people.refresh();
    assertThat(unread.facts().causes())
        .containsKeys("user.groups", "user.positions", "user.attributes.department");
    write("members.csv", "User,Group");
    sync();
    people.refresh();
    assertThat(unread.facts().isEmpty()).isTrue();
  }
}
