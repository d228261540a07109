package dev.gatehouse.policy.decision;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.Ticker;
import com.github.benmanes.caffeine.cache.stats.StatsCounter;
import com.google.common.collect.Comparators;
import com.google.common.collect.Interner;
import com.google.common.collect.Interners;
import dev.gatehouse.policy.condition.Bindings;
import dev.gatehouse.policy.condition.Condition;
import dev.gatehouse.policy.facts.Person;
import dev.gatehouse.policy.facts.Request;
import dev.gatehouse.policy.facts.Truth;
import dev.gatehouse.policy.facts.UnknownFacts;
import dev.gatehouse.policy.role.HeldRoles;
import dev.gatehouse.policy.role.Roles;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Decides requests, and caches the role and condition results that depend on the person alone.
 *
 * <p>A decider belongs to one configuration. A reload makes a new one, which drops all cached
 * results.
 */
public final class Decider {
  private static final int MAX_PEOPLE = 250_000;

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
   * @param pendingQuestions empty unless the reason is {@link Reason#REFERRED}; then all must be
   *     answered yes
   */
  public record Outcome(
      Decision decision, HeldRoles roles, List<PendingQuestion> pendingQuestions) {}

  private final Roles roles;
  private final Caching caching;
  private final long roleNanos;
  private final long conditionNanos;

  /**
   * Its keys are weak: a person can be large, and counts against the bound of whoever made them.
   */
  private final Cache<Person, CachedResults> results;

  /** Most people have the same roles as many others. */
  private final Interner<Roles.Standing> standings = Interners.newWeakInterner();

  public Decider(Roles roles, Caching caching) {
    this.roles = roles;
    this.caching = caching;
    this.roleNanos = TimeUnit.NANOSECONDS.convert(caching.roles());
    this.conditionNanos = TimeUnit.NANOSECONDS.convert(caching.conditions());
    this.results =
        Caffeine.newBuilder()
            .weakKeys()
            .maximumSize(MAX_PEOPLE)
            .expireAfterWrite(Comparators.max(caching.roles(), caching.conditions()))
            .ticker(caching.ticker())
            .executor(Runnable::run)
            .build();
  }

  /** One that keeps nothing, for a tool. */
  public static Decider uncached(Roles roles) {
    StatsCounter none = StatsCounter.disabledStatsCounter();
    return new Decider(
        roles, new Caching(Duration.ZERO, Duration.ZERO, none, none, Ticker.systemTicker()));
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
    List<PendingQuestion> pendingQuestions = first.pendingQuestions();
    for (String method : otherMethods) {
      Outcome other = byRules(rules, request.withMethod(method), person);
      decision = decision.and(other.decision());
      pendingQuestions.addAll(other.pendingQuestions());
    }
    return decision.verdict() == Verdict.ALLOW && !pendingQuestions.isEmpty()
        ? new Outcome(
            new Decision(Reason.REFERRED, decision.subcomponent()),
            first.roles(),
            List.copyOf(pendingQuestions))
        : new Outcome(decision, first.roles(), List.of());
  }

  private Outcome byRules(Rules rules, Request request, @Nullable Person person) {
    Outcome outcome = facts(request, person).decide(rules, request, person);
    if (outcome.decision().reason() != Reason.CONDITION_ERROR
        || person == null
        || person.unknown().isEmpty()) {
      return outcome;
    }
    // If it fails with nothing unknown too, the condition is at fault.
    Person asIfKnown = person.withUnknown(UnknownFacts.NONE);
    return byRules(rules, request, asIfKnown).decision().equals(outcome.decision())
        ? outcome
        : new Outcome(
            new Decision(Reason.UNKNOWN_FACT, outcome.decision().subcomponent()),
            outcome.roles(),
            outcome.pendingQuestions());
  }

  /** The reasons for what {@link #decide} says, for each reading of the path. */
  public List<Trace> trace(Rules rules, Request request, @Nullable Person person) {
    Grants grants = new Grants(facts(request, person), request, person, rules.caseSensitive());
    return request.target().path().readings().stream()
        .map(reading -> rules.trace(grants, reading))
        .toList();
  }

  /** For a real request, nothing is assumed. */
  private Assumptions facts(Request request, @Nullable Person person) {
    if (person == null) {
      return new Assumptions(Condition::evaluate, HeldRoles.NONE, null);
    }
    CachedResults known = results.get(person, unused -> new CachedResults());
    long now = caching.ticker().read();
    return new Assumptions(
        (condition, bindings) -> evaluate(condition, bindings, known, now),
        roles.held(standing(person, request, known, now), person, request),
        null);
  }

  private Roles.Standing standing(Person person, Request request, CachedResults known, long now) {
    Roles.Standing standing = counted(known.standing(now), caching.roleCounts());
    if (standing == null) {
      standing = standings.intern(roles.standing(person, request));
      known.keep(standing, now + roleNanos);
    }
    return standing;
  }

  private Truth evaluate(Condition condition, Bindings bindings, CachedResults known, long now) {
    // A person's request is also decided as if it had come without credentials.
    if (bindings.person() == null || !condition.isPersonal()) {
      return condition.evaluate(bindings);
    }
    Set<String> read = condition.readsRoles() ? bindings.roles() : Set.of();
    Truth result = counted(known.truth(condition, read, now), caching.conditionCounts());
    if (result == null) {
      result = condition.evaluate(bindings);
      if (result != Truth.UNKNOWN) {
        known.keep(condition, read, result, now, conditionNanos);
      }
    }
    return result;
  }

  private static <T> @Nullable T counted(@Nullable T found, StatsCounter counts) {
    if (found == null) {
      counts.recordMisses(1);
    } else {
      counts.recordHits(1);
    }
    return found;
  }
}
