package dev.gatehouse.idp.outside;

import com.google.common.base.Ascii;
import com.google.common.collect.ImmutableSet;
import com.google.common.collect.Sets;
import dev.gatehouse.config.User;
import dev.gatehouse.config.provider.OutsideProvider;
import dev.gatehouse.idp.realm.Realm;
import dev.gatehouse.policy.InvalidRuleException;
import dev.gatehouse.policy.facts.Person;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Finds the person behind an outside account, or creates them.
 *
 * @param clear removes what an earlier person with a login has left behind
 */
public record Matching(Realm realm, Links links, Consumer<String> clear) {
  private static final Logger LOG = LoggerFactory.getLogger(Matching.class);

  User person(OutsideProvider provider, OutsideAccount account) {
    String subject =
        links
            .subjectOf(provider.issuer(), account.subject())
            .or(() -> byEmail(provider, account))
            .orElseGet(() -> create(provider, account));
    // The link was made for the person in the store, whom someone in the file now hides.
    boolean hidden = realm.isInFile(subject) && realm.stored().refresh().find(subject) != null;
    if (provider.provision() && realm.stored().origin(subject).equals(provider.issuer())) {
      // Applications go by the address, so nobody may take on another person's.
      String email =
          realm.hasOtherWithEmail(subject, account.verifiedEmail()) ? "" : account.verifiedEmail();
      realm.stored().change(subject, old -> updated(old, provider, account, email));
    }
    User user = realm.user(subject);
    if (user == null || user.disabled() || hidden || !user.login().equals(subject)) {
      throw new OutsideRefusal(
          "person_disabled", "Your account here is disabled or no longer exists.");
    }
    return user;
  }

  private Optional<String> byEmail(OutsideProvider provider, OutsideAccount account) {
    String email = account.verifiedEmail();
    List<User> owners =
        provider.linkByEmail() && !email.isEmpty()
            ? realm
                .users()
                .filter(user -> Ascii.equalsIgnoreCase(user.person().email(), email))
                .toList()
            : List.of();
    if (owners.isEmpty()) {
      return Optional.empty();
    }
    String login = owners.get(0).login();
    if (owners.size() > 1
        || owners.get(0).disabled()
        || !links.add(provider.issuer(), account.subject(), login)) {
      throw unknown(provider);
    }
    return Optional.of(login);
  }

  private String create(OutsideProvider provider, OutsideAccount account) {
    if (!provider.provision()) {
      throw unknown(provider);
    }
    String login = loginFor(provider, account);
    User blank = User.blank(login, provider.groups());
    realm
        .store()
        .atomically(
            () -> {
              if (realm.isInFile(login) || !realm.stored().add(blank, provider.issuer())) {
                LOG.warn(
                    "an account at the upstream {} would get the login {}, which someone has who is not tied to it; if the provider's ids have changed, remove that person",
                    provider.name(),
                    login);
                throw unknown(provider);
              }
              clear.accept(login);
              if (!links.add(provider.issuer(), account.subject(), login)) {
                throw unknown(provider);
              }
            });
    return login;
  }

  /** Unless a claim is named, nobody can pick their login, and so none that a rule speaks of. */
  private static String loginFor(OutsideProvider provider, OutsideAccount account) {
    String claim = provider.loginClaim();
    String email = account.verifiedEmail();
    String login =
        claim != null
            ? account.text(claim)
            : email.isEmpty() ? provider.name() + ":" + account.subject() : email;
    if (email.isEmpty() && !login.isEmpty() && login.equalsIgnoreCase(account.text("email"))) {
      throw new OutsideRefusal(
          "unverified_email", provider.label() + " has not verified your e-mail address.");
    }
    try {
      return User.checkedLogin(login);
    } catch (InvalidRuleException e) {
      throw new OutsideRefusal(
          "bad_login", provider.label() + " sent no name that can be a login here.");
    }
  }

  private static User updated(
      User old, OutsideProvider provider, OutsideAccount account, String email) {
    String claim = provider.groupsClaim();
    String first = account.text("given_name");
    String last = account.text("family_name");
    Map<String, Object> attributes = new LinkedHashMap<>(old.person().attributes());
    account
        .attributes()
        .forEach(
            (name, values) ->
                attributes.compute(
                    name,
                    (same, was) ->
                        values.isEmpty() ? null : values.size() == 1 ? values.get(0) : values));
    return old.withProfile(
        new Person(
            old.login(),
            User.fullName(account.text("name"), first, last),
            email,
            claim == null
                ? old.person().groups()
                : Sets.union(provider.groups(), ImmutableSet.copyOf(account.texts(claim))),
            attributes,
            Map.of()),
        first,
        last);
  }

  private static OutsideRefusal unknown(OutsideProvider provider) {
    return new OutsideRefusal(
        "not_linked",
        "This "
            + provider.label()
            + " account is not tied to anyone here. Sign in another way, and connect it on your account page.");
  }
}
