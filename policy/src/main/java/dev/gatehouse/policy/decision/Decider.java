package dev.gatehouse.policy.decision;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.Ticker;
import com.github.benmanes.caffeine.cache.stats.StatsCounter;
import dev.gatehouse.policy.condition.Bindings;
import dev.gatehouse.policy.condition.Condition;
import dev.gatehouse.policy.condition.Judge;
import dev.gatehouse.policy.condition.Truth;
import dev.gatehouse.policy.facts.Person;
import dev.gatehouse.policy.facts.Request;
import dev.gatehouse.policy.role.HeldRoles;
import dev.gatehouse.policy.role.Roles;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Decides requests, and caches the role and condition results that depend on the person alone.
 *
 * <p>A decider belongs to one configuration. A reload makes a new one, which drops all cached
 * results.
 */
public final class Decider {
  private static final int MAX_ENTRIES = 250_000;

  /** How long results are kept, and where hits and misses are counted. */
  public record Caching(
      Duration roles,
      Duration conditions,
      StatsCounter roleCounts,
      StatsCounter conditionCounts,
      Ticker ticker) {}

  /**
   * A decision, with the roles that the person held when it was made.
   *
   * @param inquiries empty unless the reason is {@link Reason#REFERRED}; then all must be answered
   *     yes
   */
  public record Outcome(Decision decision, HeldRoles roles, List<Inquiry> inquiries) {}

  private record ConditionKey(Condition condition, Person person, Set<String> roles) {}

  private final Judge cached = this::evaluate;
  private final Roles roles;
  private final Cache<Person, Roles.Standing> standings;
  private final Cache<ConditionKey, Truth> conditions;

  public Decider(Roles roles, Caching caching) {
    this.roles = roles;
    this.standings = cache(caching.roles(), caching.roleCounts(), caching.ticker());
    this.conditions = cache(caching.conditions(), caching.conditionCounts(), caching.ticker());
  }

  /** One that keeps nothing, for a tool. */
  public static Decider uncached(Roles roles) {
    StatsCounter none = StatsCounter.disabledStatsCounter();
    return new Decider(
        roles, new Caching(Duration.ZERO, Duration.ZERO, none, none, Ticker.systemTicker()));
  }

  private static <K, V> Cache<K, V> cache(Duration life, StatsCounter counts, Ticker ticker) {
    return Caffeine.newBuilder()
        .maximumSize(MAX_ENTRIES)
        .expireAfterWrite(life)
        .recordStats(() -> counts)
        .ticker(ticker)
        .executor(Runnable::run)
        .build();
  }

  /** Decides a request by {@code person}, who is null for the anonymous. */
  public Outcome decide(Rules rules, Request request, @Nullable Person person) {
    return decide(rules, request, person, List.of());
  }

  /** Decides a request that must also be allowed with each of {@code otherMethods}. */
  public Outcome decide(
      Rules rules, Request request, @Nullable Person person, List<String> otherMethods) {
    Outcome first = byRules(rules, request, person);
    Decision decision = first.decision();
    List<Inquiry> inquiries = first.inquiries();
    for (String method : otherMethods) {
      Outcome other = byRules(rules, request.withMethod(method), person);
      decision = decision.and(other.decision());
      inquiries.addAll(other.inquiries());
    }
    return decision.verdict() == Verdict.ALLOW && !inquiries.isEmpty()
        ? new Outcome(
            new Decision(Reason.REFERRED, decision.subcomponent()),
            first.roles(),
            List.copyOf(inquiries))
        : new Outcome(decision, first.roles(), List.of());
  }

  private Outcome byRules(Rules rules, Request request, @Nullable Person person) {
    return facts(request, person).decide(rules, request, person);
  }

  /** The reasons for what {@link #decide} says, for each reading of the path. */
  public List<Trace> trace(Rules rules, Request request, @Nullable Person person) {
    Grants grants = new Grants(facts(request, person), request, person, rules.caseSensitive());
    return request.target().path().readings().stream()
        .map(reading -> rules.trace(grants, reading))
        .toList();
  }

  /** For a real request, nothing is supposed. */
  private Supposition facts(Request request, @Nullable Person person) {
    return new Supposition(
        cached, person == null ? HeldRoles.NONE : rolesOf(person, request), null);
  }

  private HeldRoles rolesOf(Person person, Request request) {
    Roles.Standing standing = standings.getIfPresent(person);
    if (standing == null) {
      standing = roles.standing(person, request);
      standings.put(person, standing);
    }
    return roles.held(standing, person, request);
  }

  private Truth evaluate(Condition condition, Bindings bindings) {
    Person person = bindings.person();
    if (person == null || !condition.isPersonal()) {
      return condition.evaluate(bindings);
    }
    ConditionKey key =
        new ConditionKey(condition, person, condition.readsRoles() ? bindings.roles() : Set.of());
    Truth result = conditions.getIfPresent(key);
    if (result == null) {
      result = condition.evaluate(bindings);
      if (result != Truth.UNKNOWN) {
        conditions.put(key, result);
      }
    }
    return result;
  }
}
