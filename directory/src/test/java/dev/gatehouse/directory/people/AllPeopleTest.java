package dev.gatehouse.directory.people;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.config.Settings;
import dev.gatehouse.config.SettingsLoader;
import dev.gatehouse.config.users.User;
import dev.gatehouse.directory.store.EmptyStore;
import dev.gatehouse.directory.store.Store;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Each entry is the inside of one under {@code users}; A, B and C stand for password hashes. */
class AllPeopleTest {
  private static final String ANA = "login: ana, password: A, name: Ana Old, email: ana@a.test";

  @TempDir Path directory;
  private Store store;
  private StoredPeople stored;

  @BeforeEach
  void open() throws Exception {
    store = EmptyStore.open(file());
    stored = new StoredPeople(store);
  }

  @AfterEach
  void close() {
    store.close();
  }

  private Settings file(String... entries) throws Exception {
    String users =
        Stream.of(entries)
            .map(
                entry ->
                    "{"
                        + entry.replaceAll(
                            "password: ([ABC])", "password: '\\$2y\\$04\\$" + "$1".repeat(53) + "'")
                        + "}")
            .collect(Collectors.joining(", "));
    return SettingsLoader.load(
        Files.writeString(
            directory.resolve("gatehouse.yaml"),
            "idp: {issuer: 'https://a.test/oauth', upstreams: [{name: u, oidc: {issuer: 'https://u.test', client-id: c}}]}\nusers: ["
                + users
                + "]"),
        Map.of());
  }

  private AllPeople serve(String... entries) throws Exception {
    return AllPeople.settle(file(entries).users(), store, stored);
  }

  private void giveFactor(String subject) {
    store.sql("INSERT INTO factors VALUES (?, ?, 'TOTP', '', '', 0, 0)", subject, subject).update();
  }

  private static String who(AllPeople people, String login, String earlier) {
    User user = people.withLogin(login);
    return user.disabled() ? "held" : user.subject().equals(earlier) ? "same" : "new";
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          login: ana, password: B, name: Ana Old, email: ana@a.test           | same | same
          login: ana, password: B                                             | held | new
          login: ana, password: B, email: ana@a.test, id: e-2                 | held | new
          login: ana.wed, password: A                                         | held | new
          login: ana, password: A, name: Ana Wed, email: wed@a.test           | same | same
          login: ANA, password: A                                             | same | same
          login: ana, password: B, name: Ana New, email: new@a.test           | held | new
          login: ana, password: B, name: Ana New, email: ana@a.test           | held | new
          login: ana, password: B, name: Ana Old, email: new@a.test           | held | new
          login: ana, name: Ana New, email: ana@a.test                        | held | new
          login: ana, password: B, name: Ana New, id: ana                     | same | same
          login: ana.wed, password: B, id: ana                                | same | same
          login: ana, password: A, name: Ana Old, id: e-1                     | same | same
          login: ana, password: B, name: Ana New, id: e-2                     | new  | new
          login: ana, password: B, id: e-2                                    | held | new
          login: ana, password: A, name: Ana New, id: e-2                     | held | new
          login: ana.wed, password: A, email: ana@a.test                      | held | new
          login: wed, password: A, name: Ana Wed, email: wed@a.test           | held | new
          login: bo, password: B, name: Bo Ek                                 | new  | new
          """)
  void anEditedEntryIsTheSamePersonSomeoneNewOrHeld(String entry, String withFactor, String without)
      throws Exception {
    serve(ANA);
    String login = entry.replaceFirst("login: ([^,]*).*", "$1");
    assertThat(who(AllPeople.peek(file(entry).users(), store, stored), login, "ana"))
        .isEqualTo(without);
    giveFactor("ana");
    for (int start = 0; start < 2; start++) {
      AllPeople people = serve(entry);
      assertThat(who(people, login, "ana")).isEqualTo(withFactor);
      assertThat(people.findActive("ana") != null).isEqualTo(withFactor.equals("same"));
    }
    if (!withFactor.equals("same")) {
      assertThat(who(serve(ANA), "ana", "ana")).as("the earlier file again").isEqualTo("same");
    }
  }

  @Test
  void aLaterHolderKeepsTheirOwnIdAndTheThirdGetsAnother() throws Exception {
    serve(ANA);
    String second = serve("login: ana, password: B, name: Ana Two").withLogin("ana").subject();
    assertThat(serve("login: ana, password: C, name: Ana Two").withLogin("ana").person().id())
        .isEqualTo(second);
    assertThat(serve("login: ana, password: A, name: Ana Three").withLogin("ana").subject())
        .isNotIn("ana", second);
  }

  @Test
  void aWrittenIdCarriesARenameOutlivesASlipAndFreesTheLogin() throws Exception {
    serve(ANA + ", id: e-1");
    giveFactor("ana");
    assertThat(serve(ANA).withLogin("ana").person().id()).isEqualTo("e-1");
    assertThat(who(serve(ANA + ", id: e-l"), "ana", "ana")).as("a typing error").isEqualTo("held");
    AllPeople people = serve("login: ana, password: B", "login: ana.wed, password: C, id: e-1");
    assertThat(people.findActive("ana").login()).isEqualTo("ana.wed");
    assertThat(who(people, "ana", "ana")).isEqualTo("new");
  }

  @Test
  void aLoginThatComesBackWithAnotherPasswordAndNothingElseIsInDoubt() throws Exception {
    serve("login: ana, password: A");
    giveFactor("ana");
    serve();
    assertThat(who(serve("login: ana, password: B"), "ana", "ana")).isEqualTo("held");
    assertThat(who(serve("login: ana, password: A"), "ana", "ana")).isEqualTo("same");
  }

  @Test
  void aHoldEndsWithTheEarlierHoldersFactors() throws Exception {
    serve(ANA);
    giveFactor("ana");
    AllPeople people = serve("login: ana, password: B, name: Ana New");
    assertThat(people.inFile().held().get("ana").cause()).contains("`id: ana`", "reset-mfa ana");
    store.sql("DELETE FROM factors").update();
    stored.announce();
    people.keepUp();
    assertThat(who(people, "ana", "ana")).isEqualTo("new");
  }

  @Test
  void anIdIsNeverGivenTwiceAmongTheFileAndTheStore() throws Exception {
    serve(ANA + ", id: e-1");
    serve();
    for (String login : List.of("ANA", "e-1", "cy")) {
      stored.add(User.blank(login, Set.of()), "");
    }
    assertThat(stored.refresh().all())
        .map(User::subject)
        .contains("cy")
        .doesNotContain("ANA", "ana", "e-1");
    stored.remove("cy", false);
    assertThat(who(serve("login: cy, password: A"), "cy", "cy")).isEqualTo("new");
    assertThat(serve("login: di, password: A, id: cy").inFile().held().get("di").cause())
        .contains("someone else's");
  }

  @Test
  void someoneMovesFromTheStoreIntoTheFileOnlyByTheirId() throws Exception {
    stored.add(User.blank("cy", Set.of("store")), "");
    giveFactor("cy");
    AllPeople people = serve("login: cy, password: A");
    assertThat(who(people, "cy", "cy")).isEqualTo("held");
    assertThat(people.findActive("cy")).isNull();
    assertThat(serve("login: cy, password: A, id: cy").findActive("cy").groups()).isEmpty();
    stored.remove("cy", true);
    assertThat(store.texts("SELECT subject FROM factors")).containsExactly("cy");
  }

  @Test
  void withoutTheStoreAReloadStillTakesPeopleOutAndTrustsNoChange() throws Exception {
    serve("login: bo, password: B, name: Bo One");
    AllPeople before = serve(ANA, "login: bo, password: C, name: Bo Two", "login: cy, password: A");
    String bo = before.withLogin("bo").subject();
    store.close();
    AllPeople after =
        before.next(
            file(
                    "login: ana, password: B, name: Ana New",
                    "login: bo, password: C, groups: [new]",
                    "login: di, password: A")
                .users());
    assertThat(after.inFile().held()).containsOnlyKeys("ana", "di");
    assertThat(Stream.of("ana", "cy", "di").map(after::findActive)).containsOnlyNulls();
    assertThat(after.findActive(bo).groups()).containsExactly("new");
  }

  @Test
  void aNewHashAloneIsANewPasswordAndAHashThatManyShareIsNoRename() throws Exception {
    serve("login: ana, password: A", "login: bo, password: B", "login: cy, password: B");
    giveFactor("ana");
    giveFactor("bo");
    AllPeople people =
        serve("login: ana, password: C", "login: di, password: B", "login: cy, password: B");
    assertThat(List.of(who(people, "ana", "ana"), who(people, "di", "bo")))
        .containsExactly("same", "new");
  }
}
