package dev.gatehouse.e2e.provider;

import static dev.gatehouse.e2e.provider.App.SHOP;
import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.config.keys.PasswordHash;
import dev.gatehouse.config.users.User;
import dev.gatehouse.directory.people.StoredPeople;
import dev.gatehouse.directory.people.StoredPerson;
import dev.gatehouse.directory.store.Store;
import dev.gatehouse.directory.sync.Sync;
import dev.gatehouse.directory.sync.inbox.InboxActions;
import dev.gatehouse.e2e.harness.ClockedProduct;
import dev.gatehouse.e2e.harness.Parts;
import dev.gatehouse.e2e.harness.Product;
import dev.gatehouse.e2e.provider.Staff.Human;
import dev.gatehouse.e2e.provider.Staff.Place;
import dev.gatehouse.gateway.testing.Backend;
import dev.gatehouse.gateway.testing.FakeProvider;
import dev.gatehouse.gateway.testing.Reply;
import dev.gatehouse.gateway.testing.Visitor;
import dev.gatehouse.idp.Administration;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Plays random histories in which few logins, keys, names and addresses go round among many people.
 * Everyone keeps each credential that they were ever given, and tries them after each step: none
 * may open anyone else's access, or any once its owner has left. {@code -Dhistories=N} plays more.
 */
class HistoriesIT {
  private static final List<String> LOGINS = List.of("ann", "bo", "cy", "di");
  private static final List<String> KEYS = List.of("1", "2", "3", "4");
  private static final int STEPS = 40;

  @RegisterExtension final Parts parts = new Parts();
  @TempDir Path directory;

  private final Staff staff = new Staff();
  private final List<String> history = new ArrayList<>();
  private final Map<Human, Keyring> keyrings = new HashMap<>();
  private Random random;
  private Backend backend;
  private FakeProvider outside;
  private ClockedProduct node;
  private Store store;

  /** What one human holds, and what applications have been told of them. */
  private static final class Keyring {
    final List<Map.Entry<String, String>> cookies = new ArrayList<>();
    final List<String> accessTokens = new ArrayList<>();
    final List<String> refreshTokens = new ArrayList<>();
    final Deque<String> recoveryCodes = new ArrayDeque<>();
    String invitation = "";
    String subject;
    String id;
    boolean hasFactor;
    Instant left;
  }

  static IntStream seeds() {
    return IntStream.rangeClosed(1, Integer.getInteger("histories", 2));
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void noCredentialOpensAnotherPersonsAccess(int seed) throws Exception {
    random = new Random(seed);
    backend = parts.keep(new Backend());
    outside = parts.keep(new FakeProvider());
    start(Instant.now());
    parts.keep(() -> node.close());
    store = parts.keep(Store.open(node.settings()));
    try {
      while (history.size() < STEPS) {
        step();
      }
      tryAll(staff.everyone);
      for (Human human : staff.everyone.stream().filter(one -> one.here).toList()) {
        signIn(human);
      }
    } catch (AssertionError | RuntimeException e) {
      throw new AssertionError("after:\n" + String.join("\n", history), e);
    }
    assertThat(history.stream().map(line -> line.replaceFirst(" .*", "")).distinct())
        .hasSizeGreaterThan(5);
  }

  private String file() {
    return """
          trusted-proxies: [127.0.0.1]
        applications:
          - {name: shop, url: "http://shop.test", upstream: "%s", unmatched: signed-in, bearer: {audience: shop},
             identity-headers: {X-Id: user.id, X-Sub: user.claims.sub, X-Groups: user.groups}}
        sign-in: {session: {lifetime: 360d, idle: 360d}}
        directory: {sources: [{name: hr, csv: {users: people.csv, memberships: members.csv}, provision: true}]}
        users: [%s]
        idp:
          mfa: when-enrolled
          clients: [{id: wiki, secret: "${HASH}", audience: shop, redirect-uris: ["%s"], grants: [authorization_code, refresh_token], lifetimes: {refresh-token: 360d}}]
          upstreams: [{name: social, link-by-email: true, oidc: {issuer: "%s", client-id: gatehouse, client-secret: s}}]
        """
        .formatted(backend.url(), staff.users(), App.REDIRECT, outside.url());
  }

  private void start(Instant time) throws Exception {
    node = new ClockedProduct(directory, file(), time);
    outside.follow(node.clock());
  }

  private <T> T anyOf(Stream<T> some) {
    List<T> all = some.toList();
    return all.isEmpty() ? null : all.get(random.nextInt(all.size()));
  }

  private void step() throws Exception {
    Human present = anyOf(staff.everyone.stream().filter(human -> human.here));
    Human absent =
        anyOf(
            staff.everyone.stream()
                .filter(
                    human ->
                        !human.here
                            && !human.removed
                            && staff.isFree(one -> one.login, human.login)));
    String login = anyOf(LOGINS.stream().filter(one -> staff.isFree(human -> human.login, one)));
    int choice = random.nextInt(20);
    if (choice < 4 && login != null) {
      hire("hire", login, anyOf(Stream.of(Place.values())));
    } else if (choice >= 4 && choice < 8 && present != null) {
      leave(present);
      publish(present);
    } else if (choice >= 8 && choice < 11 && present != null) {
      // In one edit or one export, with no gap.
      leave(present);
      hire("replace", present.login, present.place);
    } else if (choice >= 11 && choice < 15 && absent != null) {
      rehire(absent);
    } else if (choice >= 15 && choice < 17 && present != null && login != null) {
      rename(present, login);
    } else if (choice >= 17 && choice < 19 && staff.in(Place.SOURCE).findAny().isPresent()) {
      damageTheExport();
    } else if (choice == 19) {
      history.add("restart");
      Instant now = node.clock().instant();
      node.close();
      start(now);
      tryAll(staff.everyone);
    }
  }

  private void hire(String verb, String login, Place place) throws Exception {
    Human human = new Human(staff.everyone.size() + 1, place);
    human.writtenId = place == Place.FILE && random.nextInt(3) == 0 ? "e-" + human.number : "";
    staff.everyone.add(human);
    keyrings.put(human, new Keyring());
    takeLabels(human, login);
    history.add(verb + " " + human);
    if (place == Place.STORE) {
      admin().add(User.blank(login, Set.of(human.group())));
    }
    publish(human);
    if (place == Place.SOURCE && isHeld(human)) {
      new InboxActions(node.settings(), store).create("hr", human.key, login);
      publish(human);
    } else if (place == Place.FILE && isHeld(human)) {
      // The admin lets the earlier holder's factors go.
      admin().resetFactors(login);
      keyrings.forEach(
          (other, ring) ->
              ring.hasFactor &=
                  other.here
                      || store.number(
                              "SELECT COUNT(*) FROM factors WHERE subject = ?", ring.subject)
                          > 0);
      publish(human);
    }
    equip(human);
  }

  /**
   * A source takes a leaver's login over through the inbox. Otherwise the admin moves the leaver
   * aside.
   */
  private void takeLabels(Human human, String login) {
    StoredPerson holder = new StoredPeople(store).read(login).orElse(null);
    Keyring own = keyrings.get(human);
    if (holder != null
        && !holder.own().subject().equals(own.subject)
        && !(human.place == Place.SOURCE && own.subject == null && holder.placement().employed())) {
      admin().rename(login, login + "-" + history.size());
    }
    if (human.place == Place.SOURCE && !human.here) {
      // Keys go round among new hires; someone who returns has their old one, or one never used.
      human.key =
          own.subject == null
              ? anyOf(KEYS.stream().filter(key -> staff.isFree(one -> one.key, key)))
              : human.key.isEmpty() ? "k" + history.size() : human.key;
      staff.everyone.stream()
          .filter(other -> other != human && other.key.equals(human.key))
          .forEach(
              other -> {
                other.key = "";
                other.leaversStatus = "";
              });
    }
    human.login = login;
    human.everLogins.add(login);
    human.here = true;
  }

  private void leave(Human human) {
    history.add("leave " + human);
    human.here = false;
    keyrings.get(human).left = node.clock().instant();
    human.leaversStatus = anyOf(Stream.of("", ",yes", "#N/A,yes"));
    if (human.place == Place.STORE && random.nextBoolean()) {
      admin().remove(human.login);
      human.removed = true;
    } else if (human.place == Place.STORE) {
      admin().change(human.login, user -> user.withDisabled(true));
    }
  }

  private void rehire(Human human) throws Exception {
    node.pass(Duration.ofDays(random.nextInt(3) == 0 ? 31 : 0));
    Keyring ring = keyrings.get(human);
    takeLabels(human, human.login);
    history.add("rehire " + human);
    if (human.place != Place.FILE) {
      admin().rename(stored(human).login(), human.login);
    }
    if (human.place == Place.STORE) {
      admin().change(human.login, user -> user.withDisabled(false));
    }
    publish(human);
    if (human.place == Place.SOURCE && isHeld(human)) {
      new InboxActions(node.settings(), store).join("hr", human.key, human.login);
      publish(human);
    }
    if (human.place == Place.SOURCE
        && Duration.between(ring.left, node.clock().instant()).toDays() >= 30) {
      assertThat(stored(human).password()).as("the password after a long absence").isNull();
      ring.hasFactor = false;
    }
    equip(human);
  }

  private void rename(Human human, String login) throws Exception {
    String old = human.login;
    history.add("rename " + human + " to " + login);
    takeLabels(human, login);
    if (human.place == Place.FILE) {
      human.writtenId = human.writtenId.isEmpty() ? keyrings.get(human).id : human.writtenId;
    } else {
      admin().rename(old, login);
    }
    publish(human);
    signIn(human);
  }

  private void damageTheExport() throws Exception {
    String whole = staff.export();
    int length = random.nextBoolean() ? whole.lastIndexOf(',') + 1 : random.nextInt(whole.length());
    history.add("cut the export after " + length + " of " + whole.length());
    sync(whole.substring(0, length), false);
    tryAll(staff.in(Place.SOURCE).toList());
    sync(whole, true);
  }

  /**
   * Puts the truth in force, and has all who ever had this human's login, or a source's key, try
   * their luck.
   */
  private void publish(Human changed) throws Exception {
    if (changed.place == Place.SOURCE) {
      sync(staff.export(), false);
    } else if (changed.place == Place.FILE) {
      // The file does not let a login stand for one person's id and for another's.
      staff
          .in(Place.FILE)
          .filter(
              human ->
                  human.writtenId.isEmpty() && !staff.isFree(other -> other.writtenId, human.login))
          .forEach(human -> human.writtenId = "e-" + human.number);
      node.reload(file());
    }
    tryAll(
        staff.everyone.stream()
            .filter(
                human ->
                    human.everLogins.contains(changed.login)
                        || (human.place == Place.SOURCE && changed.place == Place.SOURCE))
            .toList());
  }

  private void sync(String export, boolean force) throws IOException {
    Files.writeString(directory.resolve("people.csv"), export);
    Files.writeString(directory.resolve("members.csv"), staff.memberships());
    new Sync(store, node.clock())
        .run(
            node.settings(),
            node.settings().directory().sources(),
            new Sync.Options(false, force, step -> {}));
  }

  private Administration admin() {
    return new Administration(node.settings(), store);
  }

  private User stored(Human human) {
    return new StoredPeople(store).refresh().withSubject(keyrings.get(human).subject);
  }

  private boolean isHeld(Human human) {
    return human.place == Place.FILE
        ? admin().people().stream()
            .anyMatch(
                listed -> listed.user().login().equals(human.login) && !listed.doubt().isEmpty())
        : new InboxActions(node.settings(), store)
            .unowned().stream().anyMatch(account -> account.key().equals(human.key));
  }

  private Browser browser(Human human) {
    return new Browser(node.visitor("X-Forwarded-For: 192.0.2." + human.number), outside);
  }

  /** Gives someone who has arrived one credential of each kind. */
  private void equip(Human human) throws Exception {
    Keyring ring = keyrings.get(human);
    if (human.place != Place.FILE) {
      admin()
          .change(
              human.login, user -> user.withPassword(new PasswordHash("{bcrypt}" + human.hash)));
      ring.invitation = admin().invite(human.login);
    }
    boolean isNew = ring.subject == null;
    Browser browser = signIn(human);
    if (isNew) {
      browser.connect("outside-" + human.number);
    }
    if (!ring.hasFactor && random.nextInt(3) > 0) {
      ring.recoveryCodes.clear();
      ring.recoveryCodes.addAll(browser.enrol(node.clock().instant()).recoveryCodes());
      ring.hasFactor = true;
    }
    Reply tokens = wiki().tokensFor(browser.http(), "openid offline_access");
    ring.accessTokens.add(App.text(tokens, "access_token"));
    ring.refreshTokens.add(App.text(tokens, "refresh_token"));
    Stream.of("gatehouse_session", "gatehouse_idp")
        .forEach(
            name ->
                ring.cookies.add(Map.entry(name, browser.http().cookies("shop.test").get(name))));
  }

  /** Whoever is here gets in, with the factor that they have, as who they always were. */
  private Browser signIn(Human human) throws Exception {
    Keyring ring = keyrings.get(human);
    Browser browser = browser(human);
    Reply page = password(browser, human, human.login);
    assertThat(browser.asksForFactor())
        .as("%s is asked for a factor", human)
        .isEqualTo(ring.hasFactor);
    if (ring.hasFactor) {
      page = browser.withCode(page, ring.recoveryCodes.pop());
    }
    assertThat(page.body()).as("%s gets in", human).isEqualTo("ok");
    if (ring.subject == null) {
      List<String> names = List.of(backend.last().get("X-Sub"), backend.last().get("X-Id"));
      keyrings
          .values()
          .forEach(
              other ->
                  assertThat(names)
                      .as("the ids of %s", human)
                      .doesNotContain(other.subject, other.id));
      ring.subject = names.get(0);
      ring.id = names.get(1);
    }
    check(human, "a sign-in", page);
    assertThat(backend.last().get("X-Groups")).isEqualTo(human.group());
    if (ring.hasFactor && ring.recoveryCodes.size() < 3) {
      ring.recoveryCodes.clear();
      ring.recoveryCodes.addAll(
          Phone.all(
              "<code>([A-Z-]{19})</code>",
              browser.http().submit(browser.http().navigate(App.ACCOUNT), "new-codes=1").body()));
    }
    return browser;
  }

  /** A wait must not hide a wrong answer. */
  private Reply password(Browser browser, Human human, String login) throws IOException {
    Reply page = browser.withPassword(login, human.password);
    if (page.status() == 429) {
      node.pass(Duration.ofMinutes(16));
      page = browser.withPassword(login, human.password);
    }
    return page;
  }

  private App wiki() {
    return new App(node.visitor(), "wiki", Product.PASSWORD);
  }

  private void tryAll(List<Human> humans) throws Exception {
    node.catchUp();
    for (Human human : humans) {
      Keyring ring = keyrings.get(human);
      if (ring.subject == null) {
        continue;
      }
      for (Map.Entry<String, String> cookie : ring.cookies) {
        Visitor holder = node.visitor();
        holder.cookies("shop.test").put(cookie.getKey(), cookie.getValue());
        check(human, cookie.getKey(), holder.navigate(SHOP + "/"));
      }
      for (int i = 0; i < ring.refreshTokens.size(); i++) {
        check(
            human,
            "an access token",
            node.visitor().get(SHOP + "/", "Authorization: Bearer " + ring.accessTokens.get(i)));
        Reply renewed = wiki().token("refresh_token", "refresh_token", ring.refreshTokens.get(i));
        if (renewed.status() == 200) {
          assertThat(App.claims(renewed, "id_token")).containsEntry("sub", ring.subject);
          assertThat(human.here).as("a refresh token of %s, who has left", human).isTrue();
          ring.refreshTokens.set(i, App.text(renewed, "refresh_token"));
          ring.accessTokens.set(i, App.text(renewed, "access_token"));
        }
      }
      for (String login : human.everLogins) {
        Browser browser = browser(human);
        checkFirstFactor(
            human, "the password, as " + login, browser, password(browser, human, login));
      }
      Browser browser = browser(human);
      checkFirstFactor(
          human,
          "the outside account",
          browser,
          browser.withOutsideAccount("outside-" + human.number, human.login + "@shop.test"));
      if (!ring.invitation.isEmpty() && node.visitor().navigate(ring.invitation).status() == 200) {
        assertThat(human.here).as("the invitation of %s, who has left", human).isTrue();
      }
    }
  }

  /** Someone who has left must not even get as far as a second factor, which could be anyone's. */
  private void checkFirstFactor(Human human, String credential, Browser browser, Reply page) {
    assertThat(browser.asksForFactor() && !human.here)
        .as("%s of %s, who has left, is accepted", credential, human)
        .isFalse();
    Keyring ring = keyrings.get(human);
    boolean startsOver =
        human.place == Place.SOURCE && ring.left != null && stored(human).password() == null;
    assertThat(page.body().equals("ok") && ring.hasFactor && !startsOver)
        .as("%s of %s is enough alone", credential, human)
        .isFalse();
    check(human, credential, page);
  }

  private void check(Human human, String credential, Reply page) {
    if (page.body().equals("ok")) {
      Keyring ring = keyrings.get(human);
      assertThat(
              Arrays.asList(
                  human.here,
                  backend.last().get("X-Sub"),
                  requireNonNullElse(backend.last().get("X-Groups"), human.group())))
          .as("what %s of %s opens", credential, human)
          .containsExactly(true, ring.subject, human.group());
      assertThat(backend.last().get("X-Id")).isIn(ring.id, human.writtenId);
    }
  }
}
