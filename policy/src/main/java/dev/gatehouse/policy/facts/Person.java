package dev.gatehouse.policy.facts;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableMap;
import com.google.common.collect.ImmutableSet;
import com.google.common.collect.Maps;
import com.google.common.collect.Sets;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Someone who has signed in. Cached results are keyed by the instance, so a changed person, being a
 * new instance, never meets a result that was worked out for the old one.
 */
public final class Person {
  /** Starts the login of a client that acts for itself, and so that of no person. */
  public static final String CLIENT_PREFIX = "client:";

  private final Names names;
  private final String name;
  private final String email;
  private final ImmutableSet<String> groups;
  private final ImmutableMap<String, Object> attributes;
  private final ImmutableMap<String, Object> claims;
  private final ImmutableList<Position> positions;
  private final UnknownFacts unknown;

  private record Names(String login, String composed, String id, String subject, boolean client) {
    Names(String login, String id, String subject, boolean client) {
      this(login, Logins.composed(login), id, subject, client);
    }
  }

  /**
   * Makes a person, whose id is their login. An unknown name or e-mail address is the empty string.
   * Each attribute is text or a list of text; claims hold text, numbers, booleans, lists and maps.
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
    this(
        new Names(login, login, login, login.startsWith(CLIENT_PREFIX)),
        name,
        email,
        groups,
        attributes,
        claims,
        positions,
        UnknownFacts.NONE);
  }

  private Person(
      Names names,
      String name,
      String email,
      Collection<String> groups,
      Map<String, ?> attributes,
      Map<String, ?> claims,
      List<Position> positions,
      UnknownFacts unknown) {
    this.names = names;
    this.name = name;
    this.email = email;
    this.groups = ImmutableSet.copyOf(groups);
    this.attributes = ImmutableMap.copyOf(attributes);
    this.claims = ImmutableMap.copyOf(claims);
    this.positions = ImmutableList.copyOf(positions);
    this.unknown = unknown;
  }

  public Person withIds(String id, String subject) {
    return with(new Names(names.login, id, subject, names.client));
  }

  public Person withLogin(String login) {
    return with(new Names(login, names.id, names.subject, names.client));
  }

  /** For a client that acts for itself, under a login that does not show it. */
  public Person asClient() {
    return with(new Names(names.login, names.id, names.subject, true));
  }

  private Person with(Names others) {
    return others.equals(names)
        ? this
        : new Person(others, name, email, groups, attributes, claims, positions, unknown);
  }

  public Person withClaims(Map<String, ?> tokenClaims) {
    return new Person(names, name, email, groups, attributes, tokenClaims, positions, unknown);
  }

  /** The same person, with all of their groups known to be these. */
  public Person inGroups(Collection<String> supposed) {
    return new Person(
        names,
        name,
        email,
        supposed,
        attributes,
        claims,
        positions,
        UnknownFacts.of(
            Maps.filterKeys(unknown.causes(), fact -> !fact.equals(UnknownFacts.GROUPS))));
  }

  public Person withUnknown(UnknownFacts others) {
    return others.equals(unknown)
        ? this
        : new Person(names, name, email, groups, attributes, claims, positions, others);
  }

  /**
   * For someone whom Gatehouse holds, while a source is unread. An attribute that they have is
   * known.
   */
  public Person withUnread(UnknownFacts unread) {
    if (unread.isEmpty()) {
      return this;
    }
    Map<String, String> causes = new HashMap<>(unread.causes());
    attributes.keySet().forEach(attribute -> causes.remove(UnknownFacts.ATTRIBUTE + attribute));
    return withUnknown(UnknownFacts.of(causes));
  }

  /** Adds what the directory knows. Where both have an attribute, the directory's counts. */
  public Person withEntry(Person entry) {
    Map<String, Object> all = new LinkedHashMap<>(attributes);
    all.putAll(entry.attributes);
    return new Person(
        names,
        name.isEmpty() ? entry.name : name,
        email.isEmpty() ? entry.email : email,
        Sets.union(groups, entry.groups),
        all,
        claims,
        entry.positions,
        unknown);
  }

  public List<Position> positions() {
    return positions;
  }

  /** Unlike their login, it never passes to someone else. */
  public String id() {
    return names.id;
  }

  /** Their {@code sub} in what Gatehouse signs. What opens a door for them is stored under it. */
  public String subject() {
    return names.subject;
  }

  public String login() {
    return names.login;
  }

  /** Takes logins that are {@link Logins#composed}. */
  public boolean isAmong(Set<String> logins) {
    return logins.contains(names.composed);
  }

  /** Whether this is a client that acts for itself. */
  public boolean isClient() {
    return names.client;
  }

  public String name() {
    return name;
  }

  public String email() {
    return email;
  }

  /** Those that are known. */
  public Set<String> groups() {
    return groups;
  }

  public Truth isInAnyOf(Set<String> some) {
    if (!Collections.disjoint(groups, some)) {
      return Truth.TRUE;
    }
    return unknown.mayHide(some) ? Truth.UNKNOWN : Truth.FALSE;
  }

  public Map<String, Object> attributes() {
    return attributes;
  }

  public Map<String, Object> claims() {
    return claims;
  }

  public UnknownFacts unknown() {
    return unknown;
  }
}
