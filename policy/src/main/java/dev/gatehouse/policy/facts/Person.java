package dev.gatehouse.policy.facts;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableMap;
import com.google.common.collect.ImmutableSet;
import com.google.common.collect.Sets;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Someone who has signed in. Cached results are keyed by the instance, so a changed person, being a
 * new instance, never meets a result that was worked out for the old one.
 */
public final class Person {
  private final String login;
  private final String name;
  private final String email;
  private final ImmutableSet<String> groups;
  private final ImmutableMap<String, Object> attributes;
  private final ImmutableMap<String, Object> claims;
  private final ImmutableList<Position> positions;

  /**
   * Makes a person. An unknown name or e-mail address is the empty string. Each attribute is text
   * or a list of text; claims hold text, numbers, booleans, lists and maps.
   */
  public Person(
      String login,
      String name,
      String email,
      Collection<String> groups,
      Map<String, ?> attributes,
      Map<String, ?> claims) {
    this(login, name, email, groups, attributes, claims, List.of());
  }

  /** Makes a person of the directory's. Their main position comes first. */
  public Person(
      String login,
      String name,
      String email,
      Collection<String> groups,
      Map<String, ?> attributes,
      Map<String, ?> claims,
      List<Position> positions) {
    this.positions = ImmutableList.copyOf(positions);
    this.login = login;
    this.name = name;
    this.email = email;
    this.groups = ImmutableSet.copyOf(groups);
    this.attributes = ImmutableMap.copyOf(attributes);
    this.claims = ImmutableMap.copyOf(claims);
  }

  public Person withClaims(Map<String, ?> tokenClaims) {
    return new Person(login, name, email, groups, attributes, tokenClaims, positions);
  }

  /** Adds what the directory knows. Where both have an attribute, the directory's counts. */
  public Person withEntry(Person entry) {
    Map<String, Object> all = new LinkedHashMap<>(attributes);
    all.putAll(entry.attributes);
    return new Person(
        login,
        name.isEmpty() ? entry.name : name,
        email.isEmpty() ? entry.email : email,
        Sets.union(groups, entry.groups),
        all,
        claims,
        entry.positions);
  }

  public List<Position> positions() {
    return positions;
  }

  public String login() {
    return login;
  }

  public String name() {
    return name;
  }

  public String email() {
    return email;
  }

  public Set<String> groups() {
    return groups;
  }

  public Map<String, Object> attributes() {
    return attributes;
  }

  public Map<String, Object> claims() {
    return claims;
  }
}
