package dev.gatehouse.review.explain;

import com.google.common.collect.ImmutableMap;
import com.google.common.collect.ImmutableSet;
import com.google.common.collect.ListMultimap;
import com.google.common.collect.Maps;
import com.google.common.collect.MultimapBuilder;
import com.google.common.collect.Multimaps;
import com.google.common.collect.Sets;
import dev.gatehouse.config.problems.ErrorPhrases;
import dev.gatehouse.config.users.User;
import dev.gatehouse.policy.facts.Person;
import dev.gatehouse.policy.facts.Proof;
import dev.gatehouse.review.BadQueryException;
import dev.gatehouse.review.Policy;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Who makes a request, as an admin describes them. What is given adds to what is known of the
 * login.
 *
 * @param login empty for the anonymous, or for someone made up
 * @param client that of an access token; null for a browser
 */
public record Requester(
    String login,
    List<String> groups,
    Map<String, Object> attributes,
    Map<String, Object> claims,
    boolean secondFactor,
    @Nullable String client,
    Set<String> scopes) {

  public static final Requester ANONYMOUS = named("");

  /**
   * The person, who is null for the anonymous, and anything that the admin should know about them.
   */
  public record Resolved(@Nullable Person person, Proof proof, String note) {}

  public static Requester named(String login) {
    return new Requester(login, List.of(), Map.of(), Map.of(), false, null, Set.of());
  }

  public Resolved in(Policy policy) {
    boolean described = !groups.isEmpty() || !attributes.isEmpty() || !claims.isEmpty();
    if (login.isEmpty() && !described && client == null) {
      if (secondFactor || !scopes.isEmpty()) {
        throw new BadQueryException(
            "the anonymous have no second factor and no scopes; name a user or a group");
      }
      return new Resolved(null, Proof.NONE, "");
    }
    User known = policy.people().find(login);
    if (known != null && known.disabled()) {
      return new Resolved(
          null,
          Proof.NONE,
          known.login() + " is disabled or held, and so can only come without signing in.");
    }
    boolean unknown =
        known == null
            && !login.isEmpty()
            && policy.holdsPeople()
            && !login.startsWith(User.CLIENT_PREFIX);
    if (unknown && !described) {
      throw new BadQueryException(
          "nobody has the login "
              + ErrorPhrases.quote(login)
              + "; "
              + ErrorPhrases.closest(
                      login, policy.people().all().stream().map(User::login).toList())
                  .map(close -> "did you mean " + ErrorPhrases.quote(close) + "?")
                  .orElse("to make someone up, give them a group or an attribute"));
    }
    String name =
        !login.isEmpty()
            ? login
            : client != null && !described ? User.CLIENT_PREFIX + client : "someone";
    Person base = known != null ? known.person() : User.blank(name, Set.of()).person();
    Map<String, Object> all = new LinkedHashMap<>(base.attributes());
    all.putAll(attributes);
    String email = claims.get("email") instanceof String claimed ? claimed : base.email();
    return new Resolved(
        new Person(
                base.login(),
                base.name(),
                email,
                Sets.union(base.groups(), ImmutableSet.copyOf(groups)),
                all,
                claimsOf(base, policy),
                base.positions())
            .withIds(id(base, policy), base.subject())
            .withUnknown(base.unknown()),
        new Proof(secondFactor, client, scopes),
        unknown
            ? "Nobody has this login, so the person is made up."
            : policy.holdsPeople()
                ? ""
                : "The provider holds the people, so only the groups and attributes given here"
                    + (known == null ? "" : " and in the directory")
                    + " count.");
  }

  /** At an external provider, that is their subject there. */
  private String id(Person person, Policy policy) {
    return !policy.holdsPeople() && claims.get("sub") instanceof String subject
        ? subject
        : person.id();
  }

  /** The embedded provider's usual ones, under those that are given. */
  private Map<String, Object> claimsOf(Person person, Policy policy) {
    Map<String, Object> all = new LinkedHashMap<>();
    if (policy.holdsPeople()) {
      all.putAll(
          Map.of(
              "sub",
              person.subject(),
              "preferred_username",
              person.login(),
              "name",
              person.name().isEmpty() ? person.login() : person.name(),
              "groups",
              List.copyOf(person.groups())));
      all.putAll(
          person.email().isEmpty()
              ? Map.of()
              : Map.of("email", person.email(), "email_verified", true));
    }
    all.putAll(claims);
    return all;
  }

  /** Reads pairs like {@code department=finance}. A name that is given twice gets a list. */
  public static Map<String, Object> values(List<String> pairs) {
    ListMultimap<String, String> values =
        MultimapBuilder.linkedHashKeys().arrayListValues().build();
    for (String pair : pairs) {
      int equals = pair.indexOf('=');
      if (equals < 1) {
        throw new BadQueryException(ErrorPhrases.quote(pair) + " is not of the form name=value");
      }
      values.put(pair.substring(0, equals).strip(), pair.substring(equals + 1).strip());
    }
    return ImmutableMap.copyOf(
        Maps.<String, List<String>, Object>transformValues(
            Multimaps.asMap(values), all -> all.size() == 1 ? all.get(0) : List.copyOf(all)));
  }
}
