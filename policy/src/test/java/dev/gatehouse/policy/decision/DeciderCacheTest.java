package dev.gatehouse.policy.decision;

import static dev.gatehouse.policy.Policies.person;
import static dev.gatehouse.policy.Policies.request;
import static dev.gatehouse.policy.Policies.roles;
import static dev.gatehouse.policy.Policies.rules;
import static dev.gatehouse.policy.Policies.sub;
import static dev.gatehouse.policy.Policies.when;
import static org.assertj.core.api.Assertions.assertThat;

import com.github.benmanes.caffeine.cache.stats.ConcurrentStatsCounter;
import com.github.benmanes.caffeine.cache.stats.StatsCounter;
import dev.gatehouse.policy.condition.Condition;
import dev.gatehouse.policy.facts.Person;
import dev.gatehouse.policy.role.Role;
import dev.gatehouse.policy.role.Roles;
import java.lang.ref.WeakReference;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DeciderCacheTest {
  private final StatsCounter roleCounts = new ConcurrentStatsCounter();
  private final StatsCounter conditionCounts = new ConcurrentStatsCounter();
  private final AtomicLong nanos = new AtomicLong();
  private final Person alice = person("alice", "sales");
  private Decider decider;

  @BeforeEach
  void start() throws Exception {
    Roles roles =
        new Roles(
            List.of(
                new Role(
                    "reader",
                    Set.of(),
                    Set.of("sales"),
                    Condition.forRole("request.method == 'GET'"),
                    List.of())));
    decider =
        new Decider(
            roles,
            new Decider.Caching(
                Duration.ofMinutes(5),
                Duration.ofMinutes(2),
                roleCounts,
                conditionCounts,
                nanos::get));
  }

  private Reason ask(Rules rules, String method, Person person) throws Exception {
    return decider.decide(rules, request(method, "/"), person).decision().reason();
  }

  @ParameterizedTest
  @CsvSource({"119, 1, 1", "121, 1, 2", "299, 1, 2", "301, 2, 2"})
  void rolesAreKeptForFiveMinutesAndConditionsForTwo(
      int seconds, int roleMisses, int conditionMisses) throws Exception {
    Rules rules = rules(sub("/", when("user.attributes.department == 'finance'")));
    ask(rules, "GET", alice);
    nanos.set(TimeUnit.SECONDS.toNanos(seconds));
    assertThat(ask(rules, "GET", alice)).isEqualTo(Reason.GRANTED);
    assertThat(roleCounts.snapshot().missCount()).isEqualTo(roleMisses);
    assertThat(conditionCounts.snapshot().missCount()).isEqualTo(conditionMisses);
  }

  @Test
  void whatDependsOnTheRequestIsEvaluatedEachTime() throws Exception {
    for (Grant grant :
        List.of(when("request.method == 'GET'"), roles("reader"), when("'reader' in user.roles"))) {
      Rules rules = rules(sub("/", grant));
      assertThat(ask(rules, "GET", alice)).isEqualTo(Reason.GRANTED);
      assertThat(ask(rules, "POST", alice)).isEqualTo(Reason.NO_GRANT);
    }
  }

  @Test
  void aChangedPersonMeetsNoOldResult() throws Exception {
    for (Grant grant : List.of(when("'sales' in user.groups"), roles("reader"))) {
      Rules rules = rules(sub("/", grant));
      assertThat(ask(rules, "GET", alice)).isEqualTo(Reason.GRANTED);
      assertThat(ask(rules, "GET", person("alice"))).isEqualTo(Reason.NO_GRANT);
    }
  }

  @Test
  void errorsAreNotCached() throws Exception {
    Rules rules = rules(sub("/", when("user.attributes.missing == 'x'")));
    ask(rules, "GET", alice);
    ask(rules, "GET", alice);
    assertThat(conditionCounts.snapshot().hitCount()).isZero();
    assertThat(conditionCounts.snapshot().missCount()).isEqualTo(2);
  }

  @Test
  void onlyAPersonsLatestSixteenConditionsAreKept() throws Exception {
    List<Rules> all = new ArrayList<>();
    for (int number = 0; number < 17; number++) {
      all.add(rules(sub("/", when("user.login != 'x" + number + "'"))));
      ask(all.get(number), "GET", alice);
    }
    ask(all.get(1), "GET", alice);
    assertThat(conditionCounts.snapshot().hitCount()).isOne();
    ask(all.get(0), "GET", alice);
    assertThat(conditionCounts.snapshot().hitCount()).isOne();
  }

  @Test
  void aPersonWhomNothingElseHoldsIsNotKept() throws Exception {
    WeakReference<Person> gone = decidedFor(person("bob", "sales"));
    for (int attempt = 0; attempt < 10 && !gone.refersTo(null); attempt++) {
      System.gc();
    }
    assertThat(gone.get()).isNull();
  }

  private WeakReference<Person> decidedFor(Person person) throws Exception {
    ask(rules(sub("/", roles("reader"))), "GET", person);
    return new WeakReference<>(person);
  }
}
