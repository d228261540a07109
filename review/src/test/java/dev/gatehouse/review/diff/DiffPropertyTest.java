package dev.gatehouse.review.diff;

import static org.assertj.core.api.Assertions.assertThat;

import com.github.benmanes.caffeine.cache.Ticker;
import com.github.benmanes.caffeine.cache.stats.StatsCounter;
import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableSet;
import com.google.common.collect.Sets;
import com.google.common.net.InetAddresses;
import dev.gatehouse.policy.decision.Decider;
import dev.gatehouse.policy.decision.Grant;
import dev.gatehouse.policy.decision.Rules;
import dev.gatehouse.policy.decision.Subcomponent;
import dev.gatehouse.policy.decision.Verdict;
import dev.gatehouse.policy.facts.Person;
import dev.gatehouse.policy.facts.Proof;
import dev.gatehouse.policy.facts.Request;
import dev.gatehouse.policy.path.BadTargetException;
import dev.gatehouse.policy.path.Host;
import dev.gatehouse.policy.path.Target;
import dev.gatehouse.review.ExamplePolicies;
import dev.gatehouse.review.Policy;
import dev.gatehouse.review.RandomPolicy;
import java.net.InetAddress;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Compares {@code diff} with deciding every request of a small site under both policies. */
class DiffPropertyTest {
  /** The pom runs this test again with more in {@code mvn verify}. */
  private static final int POLICIES = Integer.getInteger("policies", 40);

  private static final ImmutableList<String> SEGMENTS =
      ImmutableList.of("a", "b", "ab", "c", "A", "u1", "f.css", "g.js");
  private static final ImmutableList<InetAddress> ADDRESSES =
      Stream.of("10.1.0.1", "10.2.0.1", "192.0.2.1")
          .map(InetAddresses::forString)
          .collect(ImmutableList.toImmutableList());
  private static final ImmutableList<Person> STRANGERS =
      Sets.powerSet(ImmutableSet.of("g1", "g2")).stream()
          .map(groups -> new Person("stranger", "", "", groups, Map.of("d", "x"), Map.of()))
          .collect(ImmutableList.toImmutableList());

  /** One policy, asked directly. */
  private record Direct(String yaml, Policy policy, Decider decider) {
    int level(String method, Target target, InetAddress address, Person person) {
      Request request = new Request(method, target, Map::of, address, Instant.EPOCH, Proof.NONE);
      Verdict verdict = decider.decide(rules(), request, person).decision().verdict();
      return verdict == Verdict.ALLOW ? 2 : verdict == Verdict.SECOND_FACTOR_NEEDED ? 1 : 0;
    }

    Rules rules() {
      return policy.settings().applications().get(0).rules();
    }

    List<Grant> grantsAt(Target target) {
      Set<String> matching = rules().matching(target.path());
      return rules().subcomponents().stream()
          .filter(one -> matching.contains(one.name()))
          .flatMap(one -> one.grants().stream())
          .toList();
    }

    /** All that these rules can learn of a path. Paths with the same view are decided alike. */
    List<Object> viewOf(Target target) {
      boolean readsPath =
          grantsAt(target).stream()
              .anyMatch(grant -> grant.when() != null && grant.when().readsPath());
      return List.of(
          rules().matching(target.path()),
          target.path().plain().extension(),
          readsPath ? target.path().raw() : "");
    }

    String winner(Target target) {
      return rules().templatesMatching(target.path().plain()).stream()
          .findFirst()
          .map(Subcomponent::name)
          .orElse(null);
    }
  }

  /** A policy before and after a few random changes. */
  private record Edit(int seed, Direct old, Direct next) {
    static Edit random(int seed) {
      RandomPolicy policy = new RandomPolicy(seed);
      Direct old = load(policy.yaml("upstream: \"http://127.0.0.1:1\""));
      policy.edit();
      return new Edit(seed, old, load(policy.yaml("upstream: \"http://127.0.0.1:1\"")));
    }
  }

  private static Direct load(String yaml) {
    Policy policy = ExamplePolicies.policy(yaml);
    StatsCounter none = StatsCounter.disabledStatsCounter();
    Duration hour = Duration.ofHours(1);
    return new Direct(
        yaml,
        policy,
        new Decider(
            policy.settings().roles(),
            new Decider.Caching(hour, hour, none, none, Ticker.systemTicker())));
  }

  private static Target target(String pathAndQuery) throws BadTargetException {
    return Target.parse(new Host("shop.test", Host.NO_PORT), pathAndQuery, false);
  }

  private static List<String> paths() {
    List<String> paths =
        new ArrayList<>(List.of("/", "/a/", "/a/b/", "/a/b/c", "/a/u1/b", "/c/c/f.css", "/ab/b/c"));
    for (String first : SEGMENTS) {
      paths.add("/" + first);
      SEGMENTS.forEach(second -> paths.add("/" + first + "/" + second));
    }
    return paths;
  }

  @Test
  void diffMissesNoChangeAndWhatItCallsCertainIsSo() throws Exception {
    // All are loaded first, so that each condition is compiled once.
    List<Edit> edits = IntStream.range(0, POLICIES).mapToObj(Edit::random).toList();
    int changed = 0;
    for (Edit edit : edits) {
      Direct old = edit.old();
      Direct next = edit.next();
      Diff diff = Diff.between(old.policy(), next.policy());
      String context =
          "seed " + edit.seed() + "\n" + old.yaml() + next.yaml() + DiffText.plain(diff);
      assertThat(Diff.between(old.policy(), ExamplePolicies.policy(old.yaml())).changed())
          .as(context)
          .isFalse();
      Set<Object> tried = new HashSet<>();
      for (String path : paths()) {
        Target target = target(path);
        if (tried.add(List.of(old.viewOf(target), next.viewOf(target)))) {
          requireReported(old, next, target, diff, context);
          requireReported(old, next, target(path + "?q=1"), diff, context);
        }
      }
      for (AccessChange change : diff.changes()) {
        requireTrue(old, next, change, context);
      }
      changed += diff.changed() ? 1 : 0;
    }
    assertThat(changed).isBetween(POLICIES / 2, POLICIES * 29 / 30);
  }

  private static void requireReported(
      Direct old, Direct next, Target target, Diff diff, String context) {
    List<AccessChange> here =
        diff.changes().stream()
            .filter(
                change ->
                    change.places().stream()
                        .anyMatch(
                            place ->
                                Objects.equals(place.before(), old.winner(target))
                                    && Objects.equals(place.after(), next.winner(target))))
            .toList();
    boolean readsAddress =
        Stream.of(old, next)
            .flatMap(direct -> direct.grantsAt(target).stream())
            .anyMatch(grant -> !grant.networks().isEmpty());
    for (String method : List.of("GET", "HEAD", "POST", "DELETE")) {
      for (InetAddress address : readsAddress ? ADDRESSES : ADDRESSES.subList(0, 1)) {
        for (int who = -1; who < RandomPolicy.PEOPLE + STRANGERS.size(); who++) {
          String login = "u" + who;
          Person stranger =
              who < RandomPolicy.PEOPLE ? null : STRANGERS.get(who - RandomPolicy.PEOPLE);
          Person before = stranger != null ? stranger : old.policy().people().findActive(login);
          Person after = stranger != null ? stranger : next.policy().people().findActive(login);
          int difference =
              next.level(method, target, address, after)
                  - old.level(method, target, address, before);
          Predicate<AccessChange> names =
              change ->
                  stranger != null
                      ? !change.others().isEmpty()
                      : (before == null && after == null)
                          ? change.anonymous()
                          : change.people().contains(login);
          if (difference != 0
              && here.stream()
                  .filter(names)
                  .noneMatch(
                      change ->
                          change.gain() == (difference > 0)
                              && (change.methods().contains(method)
                                  || change.methods().contains("*")))) {
            throw new AssertionError(
                "missed %s for %s: %s %s from %s\n%s"
                    .formatted(
                        difference,
                        stranger == null ? login : stranger.groups(),
                        method,
                        target.withQuery(target.path().raw()),
                        address,
                        context));
          }
        }
      }
    }
  }

  private static void requireTrue(Direct old, Direct next, AccessChange change, String context)
      throws BadTargetException {
    for (AccessChange.Place place :
        change.certain() ? change.places() : List.<AccessChange.Place>of()) {
      for (String login : change.people()) {
        String method = change.methods().get(0).replace("*", "PURGE");
        Target target = target(place.example());
        assertThat(
                Stream.of(old, next)
                    .map(
                        direct ->
                            List.of("none", "with_mfa", "full")
                                .get(
                                    direct.level(
                                        method,
                                        target,
                                        ADDRESSES.get(0),
                                        direct.policy().people().findActive(login)))))
            .as("%s %s %s\n%s", login, method, place, context)
            .containsExactly(change.from(), change.to());
      }
    }
  }
}
