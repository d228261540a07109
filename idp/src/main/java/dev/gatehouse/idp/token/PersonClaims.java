package dev.gatehouse.idp.token;

import com.google.common.collect.ImmutableMap;
import com.google.common.collect.Maps;
import dev.gatehouse.config.users.User;
import dev.gatehouse.policy.facts.Person;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** What tokens and userinfo say about a person, by scope. */
public final class PersonClaims {
  private PersonClaims() {}

  static Map<String, Object> standard(User user, Set<String> scopes) {
    Person person = user.person();
    Map<String, Object> claims = new LinkedHashMap<>();
    claims.put("sub", person.subject());
    if (scopes.contains("profile")) {
      claims.put("preferred_username", person.login());
      claims.put("name", person.name().isEmpty() ? person.login() : person.name());
      putNames(user, "given_name", "family_name", claims);
    }
    if (scopes.contains("profile") || scopes.contains("groups")) {
      claims.put("groups", List.copyOf(person.groups()));
    }
    if (scopes.contains("email") && !person.email().isEmpty()) {
      claims.put("email", person.email());
      claims.put("email_verified", true);
    }
    return claims;
  }

  /** The standard claims, and the names that EmpowerID's clients read. */
  public static Map<String, Object> userinfo(User user, Set<String> scopes) {
    Map<String, Object> claims = standard(user, scopes);
    claims.put("id", user.subject());
    claims.put("username", user.login());
    if (scopes.contains("profile")) {
      putNames(user, "first_name", "last_name", claims);
    }
    return claims;
  }

  /** Where only a whole name is known, its last word counts as the last name. */
  private static void putNames(User user, String first, String last, Map<String, Object> claims) {
    String name = user.person().name();
    int space = name.lastIndexOf(' ');
    Map<String, String> names =
        !user.firstName().isEmpty() || !user.lastName().isEmpty()
            ? ImmutableMap.of(first, user.firstName(), last, user.lastName())
            : space < 0
                ? ImmutableMap.of(first, name)
                : ImmutableMap.of(first, name.substring(0, space), last, name.substring(space + 1));
    claims.putAll(Maps.filterValues(names, part -> !part.isEmpty()));
  }
}
