package dev.gatehouse.directory.sync;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gatehouse.directory.people.StoredPeople;
import dev.gatehouse.directory.sync.report.SourceStates;
import java.time.Duration;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LimitsTest extends SyncFixture {
  @ParameterizedTest
  @CsvSource({
    "100, 90, applied",
    "100, 89, stopped",
    "20, 15, applied",
    "20, 14, stopped",
    "20, 0, stopped"
  })
  void tooManyLeaversNeedForce(int before, int after, String outcome) throws Exception {
    configure(HR);
    write("people.csv", HEADER, rows(before));
    sync();
    write("people.csv", HEADER, rows(after));
    assertThat(sync().outcome()).isEqualTo(outcome);
    assertThat(active()).hasSize(outcome.equals("stopped") ? before : after);
    run(false, true);
    assertThat(active()).hasSize(after);
  }

  @Test
  void soDoTooManyLostMemberships() throws Exception {
    configure("{name: hr, csv: {users: people.csv, memberships: members.csv}, provision: true}");
    write("people.csv", HEADER, rows(20));
    write("members.csv", "User,Group", rows(20).replaceAll(",.*", ",staff"));
    sync();
    write("members.csv", "User,Group", rows(14).replaceAll(",.*", ",staff"));
    assertThat(sync().cause()).contains("strip 6 of the 20 memberships", "--force");
    assertThat(user("u20").person().groups()).containsExactly("staff");
  }

  @Test
  void andSoDoesTakingASourceOutOfTheFile() throws Exception {
    configure(HR);
    write("people.csv", HEADER, rows(20));
    sync();
    configure("{name: crm, csv: {users: crm.csv}}");
    write("crm.csv", HEADER);
    assertThat(sync().cause()).contains("20 accounts of hr, which is not in this file");
  }

  @Test
  void andSoDoesAStatusColumnThatHasGone() throws Exception {
    configure(
        "{name: hr, csv: {users: people.csv}, provision: true, flow: {active: {lookup: {A: true, T: false}}}}");
    write("people.csv", HEADER + ",Active", rows(1) + ",A");
    sync();
    write("people.csv", HEADER + ",Active", rows(1) + ",t");
    sync();
    write("people.csv", HEADER + ",State", rows(1) + ",T");
    assertThat(sync().cause()).contains("had a column for active");
    assertThat(active()).isEmpty();
  }

  @Test
  void aRunThatFailsWhileItWritesChangesNothing() throws Exception {
    configure(HR);
    write("people.csv", HEADER, rows(3));
    store
        .sql(
            "CREATE TRIGGER full BEFORE INSERT ON accounts BEGIN SELECT RAISE(ABORT, 'disk full'); END")
        .update();
    assertThatThrownBy(this::sync).hasMessageContaining("disk full");
    assertThat(active()).isEmpty();
  }

  /**
   * The first progress report comes after the people have been read, and before anything is
   * written.
   */
  @Test
  void whatAnAdminChangesDuringARunIsNotLost() throws Exception {
    configure("{name: hr, csv: {users: people.csv, memberships: members.csv}, provision: true}");
    write("people.csv", HEADER, rows(1));
    write("members.csv", "User,Group");
    sync();
    write("people.csv", HEADER, "1,u1,New,Name,");
    write("members.csv", "User,Group", "1,staff\n".repeat(50_000));
    new Sync(store, () -> now)
        .run(
            settings,
            settings.directory().sources(),
            new Sync.Options(
                false,
                false,
                step -> new StoredPeople(store).change("u1", user -> user.withDisabled(true))));
    assertThat(user("u1").firstName()).isEqualTo("New");
    assertThat(user("u1").disabled()).isTrue();
  }

  @Test
  void oneNodeGetsEachScheduledRun() throws Exception {
    configure(HR);
    Duration every = Duration.ofMinutes(5);
    assertThat(
            Stream.of(now, now.plusSeconds(299), now.plus(every), now.plus(every))
                .map(time -> new SourceStates(store).claim("hr", every, time)))
        .containsExactly(true, false, true, false);
  }

  private static final String WITH_MEMBERS =
      "{name: hr, csv: {users: people.csv, memberships: members.csv}, provision: true}";

  private static String members(int from, int to, String group) {
    return IntStream.rangeClosed(from, to)
        .mapToObj(n -> n + "," + group)
        .collect(Collectors.joining("\n"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          deny: {groups: [contractors]}                     | 10 | 0  | stopped
          deny: {groups: [contractors]}                     | 2  | 0  | stopped
          deny: {groups: [contractors]}                     | 10 | 4  | stopped
          deny: {roles: [outsider]}                         | 10 | 0  | stopped
          allow: {when: "!('contractors' in user.groups)"}  | 10 | 0  | stopped
          deny: {groups: [contractors]}                     | 10 | 5  | applied
          deny: {groups: [contractors]}                     | 1  | 0  | applied
          allow: {groups: [contractors]}                    | 10 | 0  | applied
          """)
  void losingTheRowsOfAGroupThatKeepsPeopleOutNeedsForce(
      String rule, int before, int after, String outcome) throws Exception {
    configure(
        WITH_MEMBERS,
        "roles: {outsider: {}, agency: {groups: [contractors], includes: [outsider]}}",
        guarding(rule));
    write("people.csv", HEADER, rows(200));
    write("members.csv", "User,Group", members(1, 200, "staff"), members(1, before, "contractors"));
    sync();
    write("members.csv", "User,Group", members(1, 200, "staff"), members(1, after, "contractors"));
    assertThat(sync().outcome()).isEqualTo(outcome);
    assertThat(user("u" + before).person().groups().contains("contractors"))
        .isEqualTo(outcome.equals("stopped"));
  }

  @Test
  void soDoesLosingAnAttributeThatADenyReads() throws Exception {
    configure(
        HR,
        guarding(
            "deny: {when: \"has(user.attributes.title) && user.attributes.title == 'Intern'\"}"));
    write("people.csv", HEADER + ",Title", rows(3).replace(".com", ".com,Intern"));
    sync();
    write("people.csv", HEADER, rows(3));
    assertThat(sync().cause()).contains("3 of 3 people out of the condition");
  }

  @ParameterizedTest
  @CsvSource({
    "7, admins, applied",
    "8, admins, add 6 people to the 2 of the group admins",
    "20, new, applied",
    "30, new, add 28 memberships"
  })
  void tooManyNewMembershipsNeedForce(int last, String group, String expected) throws Exception {
    configure(WITH_MEMBERS);
    write("people.csv", HEADER, rows(200));
    write("members.csv", "User,Group", members(1, 200, "staff"), members(1, 2, "admins"));
    sync();
    write(
        "members.csv",
        "User,Group",
        members(1, 200, "staff"),
        members(1, 2, "admins"),
        members(3, last, group));
    assertThat(sync().summary()).contains(expected);
    assertThat(user("u3").person().groups().contains(group)).isEqualTo(expected.equals("applied"));
  }

  @Test
  void lastYearsFileBringsNobodyBackAndItsLeaverIsOutAllTheSame() throws Exception {
    configure(HR);
    write("people.csv", HEADER, rows(30));
    sync();
    write("people.csv", HEADER, rows(20));
    run(false, true);
    write("people.csv", HEADER, rows(30).replaceFirst("1,u1,.*\n", ""));
    assertThat(sync().cause()).contains("bring back 10 people", "except that 1 who left");
    assertThat(active()).hasSize(19).doesNotContain("u1", "u30");
    run(false, true);
    assertThat(active()).hasSize(29);
  }

  @Test
  void hiresAndStartsThatADateForetoldNeedNoForce() throws Exception {
    configure(HR, "sign-in: {issuer: 'https://idp.test', client-id: a, client-secret: b}");
    write("people.csv", HEADER + ",Valid From", rows(10).replace(".com", ".com,2026-04-01"));
    sync();
    now = now.plus(Duration.ofDays(40));
    write("people.csv", HEADER + ",Valid From", rows(30).replace(".com", ".com,2026-04-01"));
    sync();
    assertThat(active()).hasSize(30);
  }
}
