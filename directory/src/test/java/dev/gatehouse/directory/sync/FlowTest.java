package dev.gatehouse.directory.sync;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.base.Strings;
import dev.gatehouse.directory.AttributeHandler;
import dev.gatehouse.directory.people.StoredPeople;
import dev.gatehouse.directory.sync.model.PersonFields;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

public class FlowTest extends SyncFixture {
  private static final String TWO =
      "{name: hr, csv: {users: people.csv, memberships: members.csv}, map: {state: State}, provision: true, flow: {%s}},"
          + "{name: crm, csv: {users: crm.csv, groups: teams.csv, memberships: in-teams.csv, export: out}, map: {state: Region}, flow: {%s}%s}";

  public static final class Reversing implements AttributeHandler {
    @Override
    public String inbound(String attribute, String value, Map<String, String> account) {
      return new StringBuilder(value.substring(0, 4)).reverse() + account.get("login");
    }
  }

  private void files(String hrState, String crmRegion) throws IOException {
    write("people.csv", HEADER + ",State", "1,ann,Ann,Lee,ann@example.com," + hrState);
    write("members.csv", "User,Group");
    write("crm.csv", HEADER + ",Region", "a,alee,Ann,Lee,ann@example.com," + crmRegion);
    write("teams.csv", "ID,Name", "10,sales", "11,old");
    write("in-teams.csv", "User,Group");
  }

  /** The changes of one run, whose files are then taken away. */
  private List<String> exported() throws IOException {
    sync();
    List<String> rows = new ArrayList<>();
    try (Stream<Path> files = Files.list(Files.createDirectories(directory.resolve("out")))) {
      for (Path file : files.sorted().toList()) {
        Files.readAllLines(file).stream()
            .skip(1)
            .forEach(line -> rows.add(line.replace("\",\"", " ").replace("\"", "").strip()));
        Files.delete(file);
      }
    }
    return rows;
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      Ohio          | Utah | {}                                                        | {}                | Ohio
                    | Utah | {}                                                        | {}                | Utah
      Ohio          | Utah | {}                                                        | {priority: 1}     | Utah
      Ohio          | Utah | {direction: none}                                         | {}                | Utah
                    | Utah | {}                                                        | {direction: out}  |
      massachusetts |      | {lookup: {Massachusetts: MA}}                             | {}                | MA
      Ohio          |      | {lookup: {Massachusetts: MA}}                             | {}                | Ohio
      Ohio          |      | {transform: "value.upperAscii() + account.login"}         | {}                | OHIOann
      Ohio          |      | {handler: dev.gatehouse.directory.sync.FlowTest$Reversing} | {}                | oihOann
      """)
  void theWinningSourceSetsTheAttribute(
      String hr, String crm, String hrFlow, String crmFlow, String expected) throws Exception {
    configure(TWO.formatted("state: " + hrFlow, "state: " + crmFlow, ""));
    files(Strings.nullToEmpty(hr), Strings.nullToEmpty(crm));
    sync();
    assertThat(attributes("ann").get("state")).isEqualTo(expected);
  }

  @Test
  void aFailingConversionKeepsTheValueAndAnEmptyCellClearsIt() throws Exception {
    configure(TWO.formatted("state: {handler: " + Reversing.class.getName() + "}", "", ""));
    files("Ohio", "");
    sync();
    files("X", "Utah");
    assertThat(run(false, false).get(0).problems())
        .singleElement()
        .asString()
        .contains("the handler of state fails");
    assertThat(attributes("ann")).containsEntry("state", "oihOann");
    files("", "");
    sync();
    assertThat(attributes("ann")).isEmpty();
    configure(TWO.formatted("state: {handler: java.lang.String}", "", ""));
    assertThat(sync().cause()).contains("cannot make the handler");
  }

  @Test
  void aChangeGoesOutOnceAndWaitsWhileItCannotBeWritten() throws Exception {
    configure(TWO.formatted("", "state: {direction: out, lookup: {Ohio: OH}}", ""));
    files("Ohio", "UT");
    write("out", "a file in the directory's place");
    assertThat(sync().cause()).contains("Outbound changes are waiting");
    Files.delete(directory.resolve("out"));
    assertThat(exported()).containsExactly("user a update Region OH");
    run(false, true);
    assertThat(exported()).isEmpty();
    files("=1+1", "OH");
    assertThat(exported()).containsExactly("user a update Region '=1+1");
  }

  @Test
  void aFailingTransformSetsNothing() throws Exception {
    configure(
        TWO.formatted(
            "state: {transform: \"string(int(value))\"}", "state: {direction: none}", ""));
    files("Ohio", "");

    assertThat(run(false, false).get(0).problems().toString())
        .contains("the transform of state fails");
    assertThat(attributes("ann")).doesNotContainKey("state");
  }

  @Test
  void aFullOutboxTakesNoMoreAndLosesNothing() throws Exception {
    configure(TWO.formatted("", "state: {direction: out}", ""));
    files("Ohio", "UT");
    write("out", "a file in the directory's place");
    store.atomically(
        () ->
            store.batch(
                "INSERT INTO outbox VALUES ('crm', ?, '[]')",
                IntStream.range(0, 2_000).mapToObj(List::of)));
    sync();
    assertThat(store.number("SELECT COUNT(*) FROM outbox")).isEqualTo(2_000);

    store.sql("DELETE FROM outbox").update();
    Files.delete(directory.resolve("out"));
    assertThat(exported()).containsExactly("user a update Region Ohio");
  }

  @Test
  void withBothDirectionsTheLaterChangeCounts() throws Exception {
    configure(
        TWO.formatted("", "state: {direction: both, lookup: {Ohio: OH, Utah: UT, Iowa: IA}}", ""));
    files("", "Ohio");
    assertThat(exported()).isEmpty();
    new StoredPeople(store).change("ann", user -> PersonFields.with(user, Map.of("state", "UT")));
    assertThat(exported()).containsExactly("user a update Region Utah");
    assertThat(attributes("ann")).containsEntry("state", "UT");
    files("", "Iowa");
    assertThat(exported()).isEmpty();
    assertThat(attributes("ann")).containsEntry("state", "IA");
  }

  @Test
  void groupsAndStatusGoOut() throws Exception {
    configure(TWO.formatted("", "groups: {direction: out}, active: {direction: out}", ""));
    files("", "");
    write("members.csv", "User,Group", "1,sales", "1,new");
    write("in-teams.csv", "User,Group", "a,11");
    assertThat(exported())
        .containsExactly(
            "group new create Name new",
            "user a add-to-group GroupID 10",
            "user a remove-from-group GroupID 11");
    assertThat(user("ann").person().groups()).doesNotContain("old");
    write("people.csv", HEADER + ",State");
    assertThat(exported()).containsExactly("user a disable");
    files("", "");
    write("crm.csv", HEADER + ",Region,Active", "a,alee,Ann,Lee,ann@example.com,,no");
    assertThat(exported()).containsExactly("user a enable");
  }

  @Test
  void onlyAnAccountThatWasAskedForIsDeleted() throws Exception {
    configure(TWO.formatted("", "", ", accounts-for: \"person.state == 'Ohio'\""));
    files("Utah", "");
    assertThat(exported()).isEmpty();
    files("Ohio", "");
    write("crm.csv", HEADER + ",Region");
    assertThat(exported())
        .containsExactly(
            "user ann create Email ann@example.com",
            "user ann create First Name Ann",
            "user ann create Last Name Lee",
            "user ann create Login ann");
    files("Ohio", "");
    assertThat(exported()).isEmpty();
    files("Utah", "");
    assertThat(exported()).containsExactly("user a delete");
  }
}
