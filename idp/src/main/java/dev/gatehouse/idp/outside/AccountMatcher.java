package dev.gatehouse.idp.outside;

import com.google.common.base.Ascii;
import com.google.common.collect.Sets;
import dev.gatehouse.config.DenyingFacts;
import dev.gatehouse.config.idp.OutsideProvider;
import dev.gatehouse.config.users.User;
import dev.gatehouse.idp.core.IdpContext;
import dev.gatehouse.policy.InvalidRuleException;
import dev.gatehouse.policy.facts.GroupClaim;
import dev.gatehouse.policy.facts.Logins;
import dev.gatehouse.policy.facts.Person;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Finds the person behind an outside account, or creates them. */
public record AccountMatcher(IdpContext context, ConnectedAccounts accounts) {
  private static final Logger LOG = LoggerFactory.getLogger(AccountMatcher.class);

  User person(OutsideProvider provider, OutsideAccount account) {
    String subject =
        accounts
            .subjectOf(provider.issuer(), account.subject())
            .or(() -> byEmail(provider, account))
            .orElseGet(() -> create(provider, account));
    User user = context.people().withSubject(subject);
    if (user != null
        && provider.provision()
        && !context.isInFile(user.login())
        && context.stored().origin(user.login()).equals(provider.issuer())) {
      // Applications go by the address, so nobody may take on another person's.
      String email =
          context.hasOtherWithEmail(subject, account.verifiedEmail())
              ? ""
              : account.verifiedEmail();
      Set<String> groups = groups(provider, account);
      context
          .stored()
          .changeIf(
              user.login(),
              now -> now.subject().equals(subject),
              old -> updated(old, provider, account, email, groups));
      user = context.people().withSubject(subject);
    }
    if (user == null || user.disabled()) {
      throw new OutsideRefusal(
          "person_disabled", "Your account here is disabled or no longer exists.");
    }
    return user;
  }

  /** Ties the account to a person who has signed in another way. */
  void connect(OutsideProvider provider, OutsideAccount account, String subject) {
    if (!accounts.add(provider.issuer(), account.subject(), subject)) {
      throw new OutsideRefusal(
          "linked_already", "This " + provider.label() + " account is tied to someone already.");
    }
  }

  /** The store keeps no doubt about groups, so where a deny could miss, the sign-in is refused. */
  private Set<String> groups(OutsideProvider provider, OutsideAccount account) {
    String claim = provider.groupsClaim();
    if (claim == null) {
      return Set.of();
    }
    GroupClaim groups = account.groups(claim);
    if (!groups.whole()
        || (!groups.possible().isEmpty()
            && !Collections.disjoint(
                groups.possible(), new DenyingFacts(context.settings()).groups()))) {
      LOG.warn(
          "the upstream {} has left out groups, or its claim {} is not a list of up to 1,000 short names",
          provider.name(),
          claim);
      throw new OutsideRefusal(
          "unreadable_groups",
          provider.label() + " sent your groups in a way that cannot be read.");
    }
    return groups.names();
  }

  private Optional<String> byEmail(OutsideProvider provider, OutsideAccount account) {
    String email = account.verifiedEmail();
    List<User> owners =
        provider.linkByEmail() && !email.isEmpty()
            ? context
                .users()
                .filter(user -> Ascii.equalsIgnoreCase(user.person().email(), email))
                .toList()
            : List.of();
    if (owners.isEmpty()) {
      return Optional.empty();
    }
    String subject = owners.get(0).subject();
    if (owners.size() > 1
        || owners.get(0).disabled()
        // Its address may have passed on here, and still be verified there.
        || accounts.wasAnothers(provider.issuer(), account.subject(), subject)
        || !accounts.add(provider.issuer(), account.subject(), subject)) {
      throw unknown(provider);
    }
    return Optional.of(subject);
  }

  private String create(OutsideProvider provider, OutsideAccount account) {
    if (!provider.provision()) {
      throw unknown(provider);
    }
    String login = loginFor(provider, account);
    User blank = User.blank(login, provider.groups());
    return context
        .store()
        .atomically(
            () -> {
              if (context.isInFile(login) || !context.stored().add(blank, provider.issuer())) {
                LOG.warn(
                    "an account at the upstream {} would get the login {}, which someone has who is not tied to it; if the provider's ids have changed, remove that person",
                    provider.name(),
                    login);
                throw unknown(provider);
              }
              String subject = context.stored().read(login).orElseThrow().own().subject();
              if (!accounts.add(provider.issuer(), account.subject(), subject)) {
                throw unknown(provider);
              }
              return subject;
            });
  }

  /** Unless a claim is named, nobody can pick their login, and so none that a rule speaks of. */
  private static String loginFor(OutsideProvider provider, OutsideAccount account) {
    String claim = provider.loginClaim();
    String email = account.verifiedEmail();
    String login =
        claim != null
            ? account.text(claim)
            : email.isEmpty() ? provider.name() + ":" + account.subject() : email;
    if (email.isEmpty()
        && !login.isEmpty()
        && (login.equalsIgnoreCase(account.text("email"))
            || Logins.same(login, account.text("email")))) {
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
      User old,
      OutsideProvider provider,
      OutsideAccount account,
      String email,
      Set<String> groups) {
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
            provider.groupsClaim() == null
                ? old.person().groups()
                : Sets.union(provider.groups(), groups),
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
