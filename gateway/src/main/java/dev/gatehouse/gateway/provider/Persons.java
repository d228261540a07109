package dev.gatehouse.gateway.provider;

import com.google.common.base.CharMatcher;
import com.google.common.collect.ImmutableSet;
import dev.gatehouse.config.ClaimNames;
import dev.gatehouse.config.User;
import dev.gatehouse.policy.facts.People;
import dev.gatehouse.policy.facts.Person;
import dev.gatehouse.policy.facts.Roster;
import dev.gatehouse.policy.path.LetterCase;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Turns claims into a person: by the configured names or, for the embedded provider, by looking
 * them up.
 */
public final class Persons {

  private static final int MAX_LOGIN_LENGTH = 256;

  private static final ImmutableSet<String> ABOUT_THE_TOKEN =
      ImmutableSet.of(
          "iss",
          "aud",
          "azp",
          "iat",
          "nbf",
          "exp",
          "jti",
          "nonce",
          "sid",
          "auth_time",
          "acr",
          "amr",
          "at_hash",
          "typ",
          "scope");
  private static final Logger LOG = LoggerFactory.getLogger(Persons.class);

  private final AtomicBoolean warnedOfGroups = new AtomicBoolean();
  private final @Nullable People held;

  private final @Nullable Roster directory;

  /**
   * {@code held} is null with an external provider. Then {@code directory}, if there is one, adds
   * to what that says.
   */
  public Persons(@Nullable People held, @Nullable Roster directory) {
    this.held = held;
    this.directory = directory;
  }

  public boolean areHeld() {
    return held != null;
  }

  /**
   * Something that stays the same object until the person whom the claims describe changes; null if
   * they are gone.
   */
  public @Nullable Object version(Claims claims, ClaimNames names) {
    if (held != null) {
      return claims.all().get("sub") instanceof String subject ? held.findActive(subject) : null;
    }
    Roster.Entry entry =
        directory == null ? null : claims.text(names.login()).map(directory::entry).orElse(null);
    return entry == null ? this : entry.disabled() ? null : entry;
  }

  /**
   * Throws a {@link ProviderFailure} that says why, if the claims describe nobody who may enter.
   */
  public Person of(Claims claims, ClaimNames names) {
    if (held == null) {
      if (!claims.has(names.groups())
          && !names.groups().equals(ClaimNames.DEFAULT.groups())
          && !warnedOfGroups.getAndSet(true)) {
        LOG.warn(
            "a person has no claim {}, and so no groups; if that is wrong, set claims.groups to one of {}",
            names.groups(),
            claims);
      }
      Person mapped = mapped(login(claims, names), claims, names);
      Roster.Entry entry = directory == null ? null : directory.entry(mapped.login());
      SignedTokens.require(
          entry == null || !entry.disabled(),
          "the directory says that this person has left, or is disabled");
      return entry == null ? mapped : mapped.withEntry(entry.person());
    }
    Person person = held.findActive(claims.text("sub").orElse(""));
    if (person == null) {
      throw ProviderFailure.unacceptable("the account is disabled or no longer exists");
    }
    return person.withClaims(claims.all());
  }

  /**
   * Throws unless an access token of the embedded provider's is from after the person's last change
   * of standing.
   */
  public void requireCurrent(Claims claims) {
    SignedTokens.require(
        held == null
            || claims
                .text(User.STAMP_CLAIM)
                .filter(stamp -> stamp.equals(held.stampOf(claims.text("sub").orElse(""))))
                .isPresent(),
        "the person must sign in again");
  }

  /** Describes someone whose login is settled already. */
  public static Person mapped(String login, Claims claims, ClaimNames names) {
    // Entra ID leaves groups out of a token when there are many. Without them, a deny could miss.
    SignedTokens.require(
        claims.has(names.groups())
            || !(claims.has("_claim_names." + names.groups()) || claims.has("hasgroups")),
        "the provider left out the groups, as there are too many; have it send only those assigned to the application");
    Map<String, Object> attributes = new HashMap<>();
    names
        .attributes()
        .forEach(
            (attribute, claim) -> {
              if (claims.find(claim) instanceof List) {
                attributes.put(attribute, claims.texts(claim));
              } else {
                claims.text(claim).ifPresent(text -> attributes.put(attribute, text));
              }
            });
    String email = isVerified(claims).orElse(true) ? claims.text(names.email()).orElse("") : "";
    return new Person(
        login,
        claims.text(names.name()).orElse(""),
        email,
        claims.texts(names.groups()),
        attributes,
        claims.all());
  }

  private static String login(Claims claims, ClaimNames names) {
    String login =
        claims
            .text(names.login())
            .orElseThrow(
                () ->
                    ProviderFailure.unacceptable(
                        "the provider sent no claim "
                            + names.login()
                            + "; set claims.login to one of "
                            + claims.all().keySet().stream()
                                .filter(name -> !ABOUT_THE_TOKEN.contains(name))
                                .toList()));
    SignedTokens.require(
        !login.isBlank()
            && login.length() <= MAX_LOGIN_LENGTH
            && CharMatcher.javaIsoControl().matchesNoneOf(login),
        "the login is empty, too long, or has a control character");
    SignedTokens.require(
        !LetterCase.fold(login).startsWith(User.CLIENT_PREFIX),
        "a person's login cannot start with " + User.CLIENT_PREFIX);
    boolean fromEmailClaim = names.login().equals("email") || names.login().equals(names.email());
    boolean isTheAddress = claims.text(names.email()).filter(login::equalsIgnoreCase).isPresent();
    SignedTokens.require(
        !(fromEmailClaim || isTheAddress) || isVerified(claims).orElse(!fromEmailClaim),
        "the login is an e-mail address that the provider has not verified");
    return login;
  }

  private static Optional<Boolean> isVerified(Claims claims) {
    return claims.text("email_verified").map("true"::equalsIgnoreCase);
  }
}
