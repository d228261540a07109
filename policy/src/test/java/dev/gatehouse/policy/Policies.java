package dev.gatehouse.policy;

import com.github.benmanes.caffeine.cache.Ticker;
import com.github.benmanes.caffeine.cache.stats.StatsCounter;
import com.google.common.net.InetAddresses;
import dev.gatehouse.policy.condition.Condition;
import dev.gatehouse.policy.decision.Decider;
import dev.gatehouse.policy.decision.Grant;
import dev.gatehouse.policy.decision.Rules;
import dev.gatehouse.policy.decision.Subcomponent;
import dev.gatehouse.policy.decision.Unmatched;
import dev.gatehouse.policy.facts.Person;
import dev.gatehouse.policy.facts.Proof;
import dev.gatehouse.policy.facts.Request;
import dev.gatehouse.policy.match.PathMatcher;
import dev.gatehouse.policy.match.PathPattern;
import dev.gatehouse.policy.match.PathTemplate;
import dev.gatehouse.policy.path.BadTargetException;
import dev.gatehouse.policy.path.Host;
import dev.gatehouse.policy.path.Target;
import dev.gatehouse.policy.role.Role;
import dev.gatehouse.policy.role.Roles;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** Short ways to write rules and requests in tests. */
public final class Policies {
  public static final Instant NOON = Instant.parse("2026-03-02T12:00:00Z");

  /** The property tests use the same few many thousand times. */
  private static final Map<String, PathMatcher> MATCHERS = new ConcurrentHashMap<>();

  private Policies() {}

  public static Person person(String login, String... groups) {
    return new Person(login, "", "", List.of(groups), Map.of("department", "finance"), Map.of());
  }

  public static Request request(String method, String target) throws BadTargetException {
    return new Request(
        method,
        Target.parse(new Host("shop.test", 443), target, true),
        () -> Map.of("x-tenant", "north"),
        InetAddresses.forString("192.0.2.7"),
        NOON,
        Proof.NONE);
  }

  public static Grant groups(String... groups) {
    return new Grant(
        new Grant.Who(false, Set.of(), Set.of(groups), Set.of(), Set.of()),
        Set.of(),
        List.of(),
        Set.of(),
        null);
  }

  public static Grant roles(String... roles) {
    return new Grant(
        new Grant.Who(false, Set.of(), Set.of(), Set.of(roles), Set.of()),
        Set.of(),
        List.of(),
        Set.of(),
        null);
  }

  public static Grant when(String condition) throws InvalidRuleException {
    return new Grant(
        Grant.Who.SIGNED_IN,
        Set.of(),
        List.of(),
        Set.of(),
        Condition.forGrant(condition, Set.of("id"), false));
  }

  /**
   * Makes a subcomponent named by its matcher: "=/a" is exact, "~a" a pattern, the rest a prefix.
   */
  public static Subcomponent sub(String matcher, Grant allow, Grant... deny)
      throws InvalidRuleException {
    PathMatcher compiled = MATCHERS.get(matcher);
    if (compiled == null) {
      compiled =
          switch (matcher.charAt(0)) {
            case '=' -> PathTemplate.exact(matcher.substring(1), false);
            case '~' -> PathPattern.compile(matcher.substring(1), false);
            default -> PathTemplate.prefix(matcher, false);
          };
      MATCHERS.put(matcher, compiled);
    }
    return new Subcomponent(matcher, compiled, List.of(allow), List.of(deny), false);
  }

  public static Subcomponent mfa(Subcomponent plain) {
    return new Subcomponent(plain.name(), plain.matcher(), plain.allow(), plain.deny(), true);
  }

  public static Rules rules(Subcomponent... subcomponents) {
    return new Rules(List.of(subcomponents), Unmatched.DENY, Set.of(), false);
  }

  public static Decider decider(Role... roles) {
    return new Decider(
        new Roles(List.of(roles)),
        new Decider.Caching(
            Duration.ofMinutes(5),
            Duration.ofMinutes(2),
            StatsCounter.disabledStatsCounter(),
            StatsCounter.disabledStatsCounter(),
            Ticker.systemTicker()));
  }
}
