package dev.gatehouse.e2e.review;

import static org.assertj.core.api.Assertions.assertThat;

import com.github.benmanes.caffeine.cache.Ticker;
import com.github.benmanes.caffeine.cache.stats.StatsCounter;
import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableSet;
import com.google.common.collect.Sets;
import com.google.common.net.InetAddresses;
import dev.gatehouse.config.Settings;
import dev.gatehouse.config.SettingsLoader;
import dev.gatehouse.policy.decision.Decider;
import dev.gatehouse.policy.decision.Rules;
import dev.gatehouse.policy.decision.Subcomponent;
import dev.gatehouse.policy.decision.Verdict;
import dev.gatehouse.policy.facts.Person;
import dev.gatehouse.policy.facts.Proof;
import dev.gatehouse.policy.facts.Request;
import dev.gatehouse.policy.path.BadTargetException;
import dev.gatehouse.policy.path.Host;
import dev.gatehouse.policy.path.Target;
import dev.gatehouse.review.Policy;
import dev.gatehouse.review.diff.AccessChange;
import dev.gatehouse.review.diff.Diff;
import dev.gatehouse.review.diff.DiffText;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Compares {@code diff} with deciding every request of a small world under both policies. */
class DiffPropertyIT {
  private static final ImmutableList<String> SEGMENTS =
      ImmutableList.of("a", "b", "ab", "c", "A", "u1", "f.css", "g.js");
  private static final ImmutableList<Person> STRANGERS =
      Sets.powerSet(ImmutableSet.of("g1", "g2")).stream()
          .map(groups -> new Person("stranger", "", "", groups, Map.of("d", "x"), Map.of()))
          .collect(ImmutableList.toImmutableList());

  @TempDir Path directory;

  /** One policy, asked directly. */
  private record Direct(Policy policy, Decider decider) {
    int level(String method, Target target, String address, Person person) {
      Request request =
          new Request(
              method, target, Map::of, InetAddresses.forString(address), Instant.EPOCH, Proof.NONE);
      Verdict verdict = decider.decide(rules(), request, person).decision().verdict();
      return verdict == Verdict.ALLOW ? 2 : verdict == Verdict.SECOND_FACTOR_NEEDED ? 1 : 0;
    }

    Rules rules() {
      return policy.settings().applications().get(0).rules();
    }

    String winner(Target target) {
      return rules().templatesMatching(target.path().plain()).stream()
          .findFirst()
          .map(Subcomponent::name)
          .orElse(null);
    }
  }

  private Direct load(String yaml) throws Exception {
    Settings settings =
        SettingsLoader.loadRules(
            Files.writeString(directory.resolve("policy.yaml"), yaml), Map.of());
    StatsCounter none = StatsCounter.disabledStatsCounter();
    Duration hour = Duration.ofHours(1);
    return new Direct(
        Policy.of(settings, List.of()),
        new Decider(
            settings.roles(), new Decider.Caching(hour, hour, none, none, Ticker.systemTicker())));
  }

  private static Target target(String pathAndQuery) throws BadTargetException {
    return Target.parse(new Host("shop.test", Host.NO_PORT), pathAndQuery, false);
  }

  @Test
  void diffMissesNoChangeAndWhatItCallsCertainIsSo() throws Exception {
    List<String> paths =
        new ArrayList<>(List.of("/", "/a/", "/a/b/", "/a/b/c", "/a/u1/b", "/c/c/f.css", "/ab/b/c"));
    for (String first : SEGMENTS) {
      paths.add("/" + first);
      SEGMENTS.forEach(second -> paths.add("/" + first + "/" + second));
    }
    int changed = 0;
    for (int seed = 0; seed < 300; seed++) {
      RandomPolicy policy = new RandomPolicy(seed);
      String oldYaml = policy.yaml("upstream: \"http://127.0.0.1:1\"");
      policy.edit();
      String newYaml = policy.yaml("upstream: \"http://127.0.0.1:1\"");
      Direct old = load(oldYaml);
      Direct next = load(newYaml);
      Diff diff = Diff.between(old.policy(), next.policy());
      String context = "seed " + seed + "\n" + oldYaml + newYaml + DiffText.plain(diff);
      assertThat(Diff.between(old.policy(), load(oldYaml).policy()).changed())
          .as(context)
          .isFalse();
      for (String path : paths) {
        for (String query : List.of("", "?q=1")) {
          requireReported(old, next, target(path + query), diff, context);
        }
      }
      for (AccessChange change : diff.changes()) {
        requireTrue(old, next, change, context);
      }
      changed += diff.changed() ? 1 : 0;
    }
    assertThat(changed).isBetween(150, 290);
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
    for (String method : List.of("GET", "HEAD", "POST", "DELETE")) {
      for (String address : List.of("10.1.0.1", "10.2.0.1", "192.0.2.1")) {
        for (int who = -1; who < RandomPolicy.PEOPLE + STRANGERS.size(); who++) {
          String login = "u" + who;
          Person stranger =
              who < RandomPolicy.PEOPLE ? null : STRANGERS.get(who - RandomPolicy.PEOPLE);
          Person before = stranger != null ? stranger : old.policy().people().findActive(login);
          Person after = stranger != null ? stranger : next.policy().people().findActive(login);
          int shift =
              next.level(method, target, address, after)
                  - old.level(method, target, address, before);
          Predicate<AccessChange> names =
              change ->
                  stranger != null
                      ? !change.others().isEmpty()
                      : (before == null && after == null)
                          ? change.anonymous()
                          : change.people().contains(login);
          if (shift != 0
              && here.stream()
                  .filter(names)
                  .noneMatch(
                      change ->
                          change.gain() == (shift > 0)
                              && (change.methods().contains(method)
                                  || change.methods().contains("*")))) {
            throw new AssertionError(
                "missed %s for %s: %s %s from %s\n%s"
                    .formatted(
                        shift,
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
                        side ->
                            List.of("none", "with_mfa", "full")
                                .get(
                                    side.level(
                                        method,
                                        target,
                                        "10.1.0.1",
                                        side.policy().people().findActive(login)))))
            .as("%s %s %s\n%s", login, method, place, context)
            .containsExactly(change.from(), change.to());
      }
    }
  }
}
