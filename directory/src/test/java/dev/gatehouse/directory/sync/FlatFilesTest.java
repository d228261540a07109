package dev.gatehouse.directory.sync;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.base.Strings;
import com.google.common.primitives.Bytes;
import dev.gatehouse.directory.source.Connector;
import dev.gatehouse.directory.sync.read.Dates;
import dev.gatehouse.directory.sync.report.ProblemReports;
import dev.gatehouse.policy.InvalidRuleException;
import dev.gatehouse.policy.facts.Position;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.text.Normalizer;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.assertj.core.api.ThrowingConsumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class FlatFilesTest extends SyncFixture {
  private static final String CLEAN =
      "EmpID,Logon,First Name,Last Name,Dept,Boss\n7,zoe,Zoë,Müller,\"R&D, West\",\n12,ann,Ann,O'Neil,Sales,7\n";
  private static final String SOURCE =
      "{name: hr, csv: {users: people.csv}, key: EmpID, map: {login: Logon, department: Dept, manager: Boss}, required: [login], provision: true}";

  static Stream<Arguments> spellings() {
    Function<String, String> separated = by -> CLEAN.replace(",", by).replace("R&D" + by, "R&D,");
    return Stream.concat(
        Stream.of(
                "\ufeff" + CLEAN,
                CLEAN.replace("\n", "\r\n"),
                CLEAN.replace("\n", "\r"),
                CLEAN.strip(),
                separated.apply(";"),
                separated.apply("|"),
                separated.apply("\t"),
                "sep=;\r\n" + separated.apply(";"),
                "Staff, as of March\n\n" + CLEAN,
                "Staff,,,,,\n,,,,,\n" + CLEAN + ",,,,,\n\n",
                CLEAN.replace(",", " , ").replace("R&D ,", "R&D,"),
                CLEAN.replace("Sales", "\u00a0Sales "),
                CLEAN.replace("EmpID,Logon,First Name", "EMPID,logon,first_name"),
                CLEAN.replace("\n7", "\n007").replace("\n12", "\n=\"012\""),
                CLEAN.replace("Sales,7", "Sales,0007"),
                CLEAN.replace("Sales,7", "Sales,7.0").replace("\n12", "\n12.0"),
                Normalizer.normalize(CLEAN, Normalizer.Form.NFD),
                CLEAN.replace("\n", ",\n"),
                separated.apply(";").replaceAll("(?m)^(\\w+);", "\"$1\";"),
                CLEAN.replace("\n12", "\nEmpID,Logon,First Name,Last Name,Dept,Boss\n12"))
            .map(text -> Arguments.of(text, "UTF-8")),
        Stream.of(
            Arguments.of(CLEAN, "windows-1252"),
            Arguments.of(CLEAN, "UTF-16"),
            Arguments.of("\ufeff" + separated.apply("\t"), "UTF-16LE"),
            Arguments.of(CLEAN, "UTF-16LE")));
  }

  @ParameterizedTest
  @MethodSource("spellings")
  void aFileAsASpreadsheetSavesItChangesNothingAfterTheCleanOne(String text, String charset)
      throws Exception {
    configure(SOURCE);
    Files.writeString(directory.resolve("people.csv"), CLEAN);
    sync();
    Files.writeString(directory.resolve("people.csv"), text, Charset.forName(charset));
    assertThat(sync().summary()).isEqualTo("hr: applied: 2 accounts");
    assertThat(user("zoe").person().name()).isEqualTo("Zoë Müller");
    assertThat(attributes("zoe")).isEqualTo(Map.of("department", "R&D, West"));
    assertThat(attributes("ann")).isEqualTo(Map.of("department", "Sales", "manager", "zoe"));
  }

  @Test
  void aFileThatCannotBeTrustedAsAWholeStopsTheRunWithItsCause() throws Exception {
    configure(SOURCE);
    assertThat(sync().cause()).contains("cannot read", "people.csv");
    for (Map.Entry<String, String> bad :
        Map.of(
                "",
                "is empty",
                CLEAN.replace("Dept", "Unit"),
                "no column \"Dept\"",
                CLEAN.replace("Boss", "Boss,DEPT").replace("Dept", "dept"),
                "more than one column",
                CLEAN.replace("West\"", "West"),
                "line 2: a quote is not closed",
                CLEAN + "13,bo,B",
                "has been cut off",
                "PK\3\4rest",
                "save it as CSV")
            .entrySet()) {
      Files.writeString(directory.resolve("people.csv"), bad.getKey());
      assertThat(sync().summary()).contains("failed", bad.getValue());
    }
    Files.write(
        directory.resolve("people.csv"),
        Bytes.concat(CLEAN.getBytes(UTF_8), new byte[] {(byte) 0xe9, '\n'}));
    assertThat(sync().cause()).contains("only partly UTF-8");
    assertThat(active()).isEmpty();
  }

  @Test
  void badRowsAreReportedAndMakeNobodyALeaver() throws Exception {
    configure("{name: hr, csv: {users: people.csv}, required: [last-name], provision: true}");
    write("people.csv", HEADER, rows(7));
    sync();
    write(
        "people.csv",
        HEADER,
        "1,u1,First1,,u1@example.com",
        ",u2,First2,Last2,",
        "3,u3,Fir,st3,Last3,x",
        "4,u4,A,B,",
        "4,u4,C,D,",
        "5E+11,u5,First5,Last5,",
        "6,u6,\"Six\" Jr,Last6,",
        "6,u6,\"Six\" Jr,Last6,",
        "=cmd(),u8,,,",
        "7,u7,First");
    assertThat(problems())
        .filteredOn(line -> line.contains("left out"))
        .satisfiesExactly(
            Stream.of(
                    ":2: 1: left out: last-name is empty",
                    ":3: left out: its key is empty",
                    ":4: 3: left out: it has 6 cells",
                    ":6: 4: left out: line 5 has this key too",
                    "a spreadsheet has rounded it",
                    ":9: 6: left out: it repeats line 8",
                    ":10:",
                    ":11: 7: left out: it has 3 cells")
                .map(part -> (ThrowingConsumer<String>) line -> assertThat(line).contains(part))
                .toArray(FlatFilesTest::checks));
    assertThat(active()).hasSize(7);
    assertThat(user("u4").firstName()).isEqualTo("First4");
    assertThat(ProblemReports.file(settings, "hr"))
        .content()
        .contains("\"people.csv\",\"10\",\"'=cmd()\"");
  }

  @Test
  void aDamagedRowShieldsAllWhomItNamesAndAMerelyBadOneOnlyItsOwnPerson() throws Exception {
    configure(
        "{name: hr, csv: {users: people.csv, memberships: members.csv}, map: {boss: Boss}, required: [last-name], provision: true}");
    write("people.csv", HEADER + ",Boss", rows(3).replace(".com", ".com,"));
    write("members.csv", "User,Group", "1,staff");
    sync();
    write(
        "people.csv",
        HEADER + ",Boss",
        "1,u1,First1,Last1,u1@example.com,2,u2,First2,Last2,u2@example.com,",
        "9,new,New,,,u3@example.com");
    write("members.csv", "User,Group", "1,st,aff");
    assertThat(problems())
        .anyMatch(
            line -> line.contains("2: it has no row, but stays as it was, since the bad line 2"));
    assertThat(active()).containsExactly("u1", "u2");
    assertThat(user("u1").person().groups()).containsExactly("staff");
  }

  @SuppressWarnings("unchecked")
  private static ThrowingConsumer<String>[] checks(int size) {
    return (ThrowingConsumer<String>[]) new ThrowingConsumer<?>[size];
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      2026-03-04           |            | 2026-03-04
      2026-03-04 00:00:00  |            | 2026-03-04
      25/03/2026           |            | 2026-03-25
      3/25/2026 5:30 PM    |            | 2026-03-25T17:30:00Z
      4-Mar-2026           |            | 2026-03-04
      March 4, 2026        |            | 2026-03-04
      2026-03-04T01:00+02  |            | 2026-03-03T23:00:00Z
      03/04/2026           | dd/MM/yyyy | 2026-04-03
      3/4/2026             | MM/dd/yyyy | 2026-03-04
      03/04/2026           |            | set date-format
      25/03/26             |            | set date-format
      03/25/2026           | dd/MM/yyyy | is not a date
      2026-02-30           |            | is not a date
      46085                |            | is not a date
      """)
  void aDateIsReadOnlyWhereItIsClear(String text, String format, String expected) {
    try {
      assertThat(new Dates(Strings.nullToEmpty(format)).read(text, false)).isEqualTo(expected);
    } catch (InvalidRuleException e) {
      assertThat(e.getMessage()).contains(expected).doesNotStartWith(expected);
    }
  }

  @Test
  void unchangedFilesAreSkippedUntilADateInThemComes() throws Exception {
    configure(HR);
    write(
        "people.csv",
        HEADER + ",Valid From,Valid Until",
        "1,ann,Ann,A,,,2026-03-04",
        "2,bo,Bo,B,,2026-03-06,");
    sync();
    assertThat(sync().outcome()).isEqualTo("unchanged");
    assertThat(active()).containsExactly("ann");
    now = Instant.parse("2026-03-05T00:00:00Z");
    sync();
    assertThat(active()).isEmpty();
    now = now.plus(Duration.ofDays(1));
    sync();
    assertThat(active()).containsExactly("bo");
  }

  @Test
  void treesGiveChainsAndABadNodeStaysAsItWas() throws Exception {
    configure(
        "{name: hr, provision: true, csv: {users: people.csv, groups: groups.csv, memberships: members.csv, roles: jobs.csv, locations: {file: sites.csv, map: {key: Code}}}}");
    write(
        "people.csv",
        HEADER + ",Location,Business Role",
        "1,ann,Ann,A,,bos,inside sales",
        "2,bo,Bo,B,,mars,");
    write(
        "sites.csv",
        "Code,Name,Parent",
        "us,United States,",
        "ma,Massachusetts,us",
        "bos,Boston,ma");
    write("jobs.csv", "Name,Parent", "Sales,", "Inside Sales,Sales");
    write("groups.csv", "ID,Name,Deleted", "1,staff,", "2,old,yes");
    write("members.csv", "User,Group", "01,1", "1,2", "1,nope", "9,staff");
    assertThat(problems())
        .map(line -> line.replaceFirst(",.*", ""))
        .containsExactly(
            "people.csv:3: 2: left out: no location has the key \"mars\"",
            "members.csv:4: 1: left out: no group has the key \"nope\"",
            "members.csv:5: 9: left out: no user has this key");
    List<Position> boston =
        List.of(
            new Position(
                List.of("Inside Sales", "Sales"),
                List.of("Boston", "Massachusetts", "United States")));
    assertThat(user("ann").person().positions()).isEqualTo(boston);
    assertThat(user("ann").person().groups()).containsExactly("staff");

    write(
        "sites.csv",
        "Code,Name,Parent",
        "us,United States,",
        "ma,Massachusetts,bos",
        "bos,Boston,ma");
    assertThat(problems()).anyMatch(line -> line.contains("circle"));
    assertThat(user("ann").person().positions()).isEqualTo(boston);

    write("sites.csv", "Code,Name,Parent", "uk,Boston,", "bos,Boston,");
    assertThat(problems()).anyMatch(line -> line.contains("rules must call it \"Boston (uk)\""));
    assertThat(attributes("ann")).containsEntry("location", "Boston");
  }

  @Test
  void aFileThatChangesWhileItIsReadCountsForNothing() throws Exception {
    configure(HR);
    write("people.csv", HEADER, rows(2));
    try (Connector connector =
        Connector.open(settings.directory().sources().get(0), getClass().getClassLoader())) {
      write("people.csv", HEADER, rows(1));

      assertThatThrownBy(() -> connector.readUsers(key -> "", row -> {}))
          .hasMessageContaining("changed while it was being read");
    }
  }

  static Stream<Arguments> badCells() {
    return Stream.of(
        Arguments.of("2,bo,#REF!,Ek,", "a spreadsheet's error"),
        Arguments.of("2,bo,B\u0007o,Ek,", "control character"),
        Arguments.of("2".repeat(256) + ",bo,Bo,Ek,", "longer than 255"),
        Arguments.of("2,bo,Bo,Ek,none", "not an e-mail address"));
  }

  @ParameterizedTest(name = "{1}")
  @MethodSource("badCells")
  void aCellThatIsNoValueKeepsItsRowOut(String row, String cause) throws Exception {
    configure(HR);
    write("people.csv", HEADER, rows(1), row);

    assertThat(problems()).singleElement().asString().contains(cause);
    assertThat(active()).containsExactly("u1");
  }

  @Test
  void aNodeNeedsANameAndAKnownParent() throws Exception {
    configure("{name: hr, provision: true, csv: {users: people.csv, locations: sites.csv}}");
    write("people.csv", HEADER, rows(1));
    write("sites.csv", "ID,Name,Parent", "a,,", "b,Boston,nowhere", "c,Denver,");

    assertThat(problems().toString())
        .contains("its name is empty", "its parent \"nowhere\" is not in");
  }
}
