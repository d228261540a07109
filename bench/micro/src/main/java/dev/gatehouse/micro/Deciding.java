package dev.gatehouse.micro;

import com.github.benmanes.caffeine.cache.Ticker;
import com.github.benmanes.caffeine.cache.stats.ConcurrentStatsCounter;
import com.google.common.base.Preconditions;
import dev.gatehouse.policy.InvalidRuleException;
import dev.gatehouse.policy.condition.Condition;
import dev.gatehouse.policy.decision.Decider;
import dev.gatehouse.policy.decision.Grant;
import dev.gatehouse.policy.decision.Rules;
import dev.gatehouse.policy.decision.Subcomponent;
import dev.gatehouse.policy.decision.Unmatched;
import dev.gatehouse.policy.decision.Verdict;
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
import java.net.InetAddress;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/** An allow by role and attribute, with warm caches. One subcomponent in twenty is a pattern. */
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@Warmup(iterations = 4, time = 1)
@Measurement(iterations = 5, time = 1)
@Fork(1)
@State(Scope.Thread)
public class Deciding {
  @Param({"10", "10000"})
  public int subcomponents;

  private final Person person =
      new Person("alice", "", "", List.of("sales"), Map.of("department", "finance"), Map.of());
  private final List<Request> requests = new ArrayList<>();
  private final Decider decider =
      new Decider(
          new Roles(List.of(new Role("staff", Set.of(), Set.of("sales"), null, List.of()))),
          new Decider.Caching(
              Duration.ofMinutes(5),
              Duration.ofMinutes(2),
              new ConcurrentStatsCounter(),
              new ConcurrentStatsCounter(),
              Ticker.systemTicker()));
  private Rules rules = Rules.closed();
  private int turn;

  @Setup
  public void prepare() throws InvalidRuleException, BadTargetException {
    Grant grant =
        new Grant(
            new Grant.Who(false, Set.of(), Set.of(), Set.of("staff"), Set.of()),
            Set.of(),
            List.of(),
            Set.of(),
            Condition.forGrant("user.attributes.department == 'finance'", Set.of(), false));
    List<Subcomponent> all = new ArrayList<>();
    for (int number = 0; number < subcomponents; number++) {
      String prefix = "/area%03d/part%05d".formatted(number % 100, number);
      boolean isPattern = number % 20 == 0;
      PathMatcher matcher =
          isPattern
              ? PathPattern.compile("/v\\d+/thing" + number + "/(edit|remove)", false)
              : PathTemplate.prefix(prefix, false);
      all.add(new Subcomponent("s" + number, matcher, List.of(grant), List.of(), false));
      if (!isPattern) {
        Target target = Target.parse(new Host("shop.test", Host.NO_PORT), prefix + "/list", false);
        requests.add(
            new Request(
                "GET",
                target,
                Map::of,
                InetAddress.getLoopbackAddress(),
                Instant.EPOCH,
                Proof.NONE));
      }
    }
    rules = new Rules(all, Unmatched.DENY, Set.of(), false);
    Preconditions.checkState(
        requests.stream()
            .allMatch(
                request ->
                    decider.decide(rules, request, person).decision().verdict() == Verdict.ALLOW),
        "a denial would be quick for no good reason");
  }

  @Benchmark
  public Decider.Outcome decide() {
    turn = (turn + 1) % requests.size();
    return decider.decide(rules, requests.get(turn), person);
  }
}
