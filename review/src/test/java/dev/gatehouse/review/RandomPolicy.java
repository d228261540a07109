package dev.gatehouse.review;

import com.google.common.base.Joiner;
import com.google.common.collect.ImmutableList;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Small policies over a small alphabet, so that rules overlap often. The same seed gives the same
 * one. The end-to-end tests use it too, through this module's test jar.
 */
public final class RandomPolicy {
  public static final int PEOPLE = 8;
  private static final ImmutableList<String> MATCHERS =
      ImmutableList.of(
          "prefix: /",
          "exact: /",
          "prefix: /a",
          "exact: /a",
          "prefix: /a*",
          "prefix: /b",
          "prefix: /a/b",
          "exact: /a/b",
          "prefix: /ab",
          "prefix: \"/a/{x}\"",
          "exact: \"/{x}/b\"",
          "prefix: \"/{x}\"",
          "exact: /f.css",
          "pattern: b",
          "pattern: ^/a/",
          "pattern: c$",
          "pattern: a.b",
          "pattern: ab|u1");

  private final Random random;
  private final Map<String, String> subcomponents = new TreeMap<>();
  private final Map<String, String> settings = new TreeMap<>();
  private final String[] roles = new String[3];
  private final String[] people = new String[PEOPLE];

  public RandomPolicy(long seed) {
    this.random = new Random(seed * 7919);
    IntStream.range(0, 1 + random.nextInt(6)).forEach(unused -> changeSubcomponent());
    IntStream.range(0, 3).forEach(this::changeSetting);
    IntStream.range(0, roles.length).forEach(this::changeRole);
    IntStream.range(0, PEOPLE).forEach(this::changePerson);
  }

  /** Makes one to three edits. */
  public void edit() {
    for (int edits = 1 + random.nextInt(3); edits > 0; edits--) {
      switch (random.nextInt(8)) {
        case 0 -> changeSetting(random.nextInt(3));
        case 1 -> changeRole(random.nextInt(roles.length));
        case 2 -> changePerson(random.nextInt(PEOPLE));
        case 3, 4 ->
            subcomponents.remove(
                subcomponents.isEmpty() ? "" : pick(subcomponents.keySet().toArray(String[]::new)));
        default -> changeSubcomponent();
      }
    }
  }

  public String pick(String... choices) {
    return choices[random.nextInt(choices.length)];
  }

  private void changeSetting(int which) {
    switch (which) {
      case 0 -> settings.put("unmatched", pick("deny", "signed-in", "anyone"));
      case 1 -> settings.put("public-extensions", pick("[]", "[css]", "[css, js]"));
      default -> settings.put("case-sensitive", pick("false", "false", "true"));
    }
  }

  private void changeRole(int number) {
    roles[number] =
        "r%d: {%s%s}"
            .formatted(
                number,
                pick(
                    "groups: [g1]",
                    "groups: [g2]",
                    "users: [u1, u2]",
                    "when: \"user.attributes.d == 'x'\"",
                    "groups: [g1], when: \"'q' in request.query\""),
                number > 0 ? pick("", ", includes: [r" + (number - 1) + "]") : "");
  }

  private void changePerson(int number) {
    people[number] =
        "{login: u%d, password: \"${HASH}\", groups: [%s], attributes: {%s}%s}"
            .formatted(
                number,
                pick("", "g1", "g2", "g1, g2"),
                pick("", "d: x", "d: y"),
                number == PEOPLE - 1 ? pick("", ", disabled: true") : "");
  }

  private void changeSubcomponent() {
    String matcher = pick(MATCHERS.toArray(String[]::new));
    subcomponents.put(
        matcher,
        "{name: s%d, %s, allow: [%s%s]%s%s}"
            .formatted(
                MATCHERS.indexOf(matcher),
                matcher,
                grant(matcher),
                pick("", ", " + grant(matcher)),
                pick("", "", ", deny: " + grant(matcher)),
                pick("", "", "", ", mfa: true")));
  }

  private String grant(String matcher) {
    String who =
        pick(
            matcher.startsWith("pattern") ? "roles: [r0]" : "anyone: true",
            "roles: [r0]",
            "roles: [r1, r2]",
            "groups: [g1]",
            "groups: [g2]",
            "users: [u1]",
            "");
    String condition =
        pick(
            "",
            "",
            "",
            "",
            "methods: [GET]",
            "methods: [POST, HEAD]",
            "networks: [10.0.0.0/8]",
            "networks: [10.1.0.0/16]",
            "when: \"user.attributes.d == 'y'\"",
            "when: \"request.query.q == '1'\"",
            "when: \"'r1' in user.roles\"",
            matcher.contains("{x}") ? "when: \"params.x == user.login\"" : "");
    String both =
        Stream.of(who, condition).filter(part -> !part.isEmpty()).collect(Collectors.joining(", "));
    return both.isEmpty() ? "signed-in" : "{" + both + "}";
  }

  /** {@code backend} holds the application's keys about its upstream. */
  public String yaml(String backend) {
    return """
        applications:
          - {name: shop, url: "http://shop.test", %s, %s, subcomponents: [%s]}
        roles: {%s}
        users: [%s]
        """
        .formatted(
            backend,
            Joiner.on(", ").withKeyValueSeparator(": ").join(settings),
            String.join(", ", subcomponents.values()),
            String.join(", ", roles),
            String.join(", ", people));
  }
}
