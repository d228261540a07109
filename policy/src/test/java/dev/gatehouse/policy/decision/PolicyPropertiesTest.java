package dev.gatehouse.policy.decision;

import static dev.gatehouse.policy.Policies.decider;
import static dev.gatehouse.policy.Policies.groups;
import static dev.gatehouse.policy.Policies.person;
import static dev.gatehouse.policy.Policies.request;
import static dev.gatehouse.policy.Policies.sub;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.ImmutableList;
import dev.gatehouse.policy.InvalidRuleException;
import dev.gatehouse.policy.Policies;
import dev.gatehouse.policy.facts.Person;
import dev.gatehouse.policy.facts.Request;
import dev.gatehouse.policy.match.PathTemplate;
import dev.gatehouse.policy.path.BadTargetException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.statistics.Statistics;

/** Random policies over a small vocabulary, so that subcomponents overlap often. */
class PolicyPropertiesTest {
  private static final ImmutableList<String> WORDS =
      ImmutableList.of("admin", "assets", "docs", "site.css");
  private static final ImmutableList<String> PATTERNS =
      ImmutableList.of("~admin", "~^/docs$", "~\\.css$", "~^/(?!assets)[a-z]+/docs", "~docs/admin");
  private static final ImmutableList<String> PARAMETERS =
      ImmutableList.of(";x=1", ";", ";admin", ";.css", ";a=%2Fassets");

  private final Decider decider = decider();

  @Property(seed = "20260101", tries = 3000)
  void theOrderOfSubcomponentsNeverChangesADecision(@ForAll Random random) throws Exception {
    List<Subcomponent> subcomponents = subcomponents(random);
    Unmatched unmatched = pick(random, List.of(Unmatched.values()));
    Request request = request("GET", "/" + String.join("/", words(random)));
    Person person = someone(random);

    Decision before = decide(subcomponents, unmatched, request, person);
    Collections.shuffle(subcomponents, random);

    assertThat(decide(subcomponents, unmatched, request, person)).isEqualTo(before);
    Statistics.collect(before.verdict());
    Statistics.coverage(
        c ->
            Stream.of(Verdict.values())
                .filter(verdict -> verdict != Verdict.UNAVAILABLE)
                .forEach(v -> c.check(v).count(n -> n > 50)));
  }

  @Property(seed = "20260102", tries = 20000)
  void noSpellingOfAPathGetsAWeakerDecision(@ForAll Random random) throws Exception {
    List<Subcomponent> subcomponents = subcomponents(random);
    Unmatched unmatched = pick(random, List.of(Unmatched.values()));
    List<String> words = words(random);
    Person person = someone(random);
    Verdict plain =
        decide(subcomponents, unmatched, request("GET", "/" + String.join("/", words)), person)
            .verdict();

    String spelling = respell(words, random);
    Verdict respelt;
    try {
      respelt = decide(subcomponents, unmatched, request("GET", spelling), person).verdict();
    } catch (BadTargetException refused) {
      Statistics.collect("refused");
      return;
    }

    assertThat(respelt).as(spelling).isGreaterThanOrEqualTo(plain);
    Statistics.collect(plain == Verdict.ALLOW ? "open" : "protected");
    Statistics.coverage(c -> c.check("protected").count(n -> n > 5000));
  }

  private Decision decide(
      List<Subcomponent> subcomponents, Unmatched unmatched, Request request, Person person) {
    return decider
        .decide(new Rules(subcomponents, unmatched, Set.of("css"), false), request, person)
        .decision();
  }

  /** A spelling that some backend would take for the same path. */
  private static String respell(List<String> words, Random random) {
    StringBuilder path = new StringBuilder("/");
    for (int i = 0; i < words.size(); i++) {
      if (i > 0 || random.nextInt(4) == 0) {
        path.append(
            pick(
                random,
                List.of(
                    "/",
                    "/",
                    "/",
                    "//",
                    "%2F",
                    "%2f/",
                    "/;x/",
                    "/./",
                    "/assets/../",
                    "/assets/%2e%2e/",
                    "/assets/..;/")));
      }
      words.get(i).chars().forEach(c -> path.append(respell((char) c, random)));
      if (random.nextInt(4) == 0) {
        String parameter = pick(random, PARAMETERS);
        // An escaped slash in parameters is one only to a backend that cuts them before decoding.
        boolean last = i == words.size() - 1;
        path.append(
            parameter.contains("%")
                ? (last ? parameter : "")
                : random.nextBoolean() ? parameter : parameter.replace(";", "%3B"));
      }
    }
    return path + pick(random, List.of("", "", "/", "//", "?x=/assets/site.css", "/;x"));
  }

  private static String respell(char c, Random random) {
    return switch (random.nextInt(12)) {
      case 0 -> String.valueOf(Character.toUpperCase(c));
      case 1 -> "%" + Integer.toHexString(c);
      case 2 -> c == 's' ? "%C5%BF" : c == 'i' ? "%C4%B1" : String.valueOf(c);
      default -> String.valueOf(c);
    };
  }

  private static List<Subcomponent> subcomponents(Random random) throws InvalidRuleException {
    Map<Object, Subcomponent> distinct = new LinkedHashMap<>();
    for (int i = random.nextInt(9); i > 0; i--) {
      boolean pattern = random.nextInt(4) == 0;
      Grant allow =
          pick(
              random,
              List.of(
                  pattern ? Grant.SIGNED_IN : Grant.ANYONE,
                  Grant.SIGNED_IN,
                  groups("a"),
                  groups("b")));
      String matcher = pattern ? pick(random, PATTERNS) : template(random);
      Subcomponent subcomponent =
          random.nextInt(5) == 0 ? sub(matcher, allow, groups("b")) : sub(matcher, allow);
      distinct.put(
          subcomponent.matcher() instanceof PathTemplate template ? template.shape() : matcher,
          random.nextInt(3) == 0 ? Policies.mfa(subcomponent) : subcomponent);
    }
    return new ArrayList<>(distinct.values());
  }

  private static String template(Random random) {
    StringBuilder path = new StringBuilder("/");
    for (int depth = random.nextInt(3); depth > 0; depth--) {
      path.append(random.nextInt(4) == 0 ? "{p" + depth + "}" : pick(random, WORDS)).append('/');
    }
    return pick(
        random, List.of("=" + path, path.toString(), path.toString(), path + "a*", path + "ad*"));
  }

  private static List<String> words(Random random) {
    return Stream.generate(() -> pick(random, WORDS)).limit(random.nextInt(4)).toList();
  }

  private static Person someone(Random random) {
    return pick(random, Arrays.asList(null, person("x"), person("x", "a"), person("x", "a", "b")));
  }

  private static <T> T pick(Random random, List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }
}
