package dev.gatehouse.config.applications;

import com.google.common.base.Splitter;
import com.google.common.collect.ImmutableMap;
import com.google.common.collect.Streams;
import dev.gatehouse.config.applications.ratelimit.RateLimit;
import dev.gatehouse.config.applications.ratelimit.RateLimitsReader;
import dev.gatehouse.config.grants.GrantsReader;
import dev.gatehouse.config.grants.KnownNames;
import dev.gatehouse.config.values.Origin;
import dev.gatehouse.config.visibility.VisibilityReader;
import dev.gatehouse.config.yaml.Section;
import dev.gatehouse.config.yaml.UniqueValues;
import dev.gatehouse.config.yaml.Value;
import dev.gatehouse.policy.InvalidRuleException;
import dev.gatehouse.policy.decision.DecisionPointCheck;
import dev.gatehouse.policy.decision.Grant;
import dev.gatehouse.policy.decision.RecordLocation;
import dev.gatehouse.policy.decision.Rules;
import dev.gatehouse.policy.decision.Subcomponent;
import dev.gatehouse.policy.decision.Unmatched;
import dev.gatehouse.policy.match.PathMatcher;
import dev.gatehouse.policy.match.PathPattern;
import dev.gatehouse.policy.match.PathTemplate;
import dev.gatehouse.policy.path.PathReading;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads the access rules of one application. */
final class RulesReader {
  private static final ImmutableMap<String, Unmatched> UNMATCHED =
      ImmutableMap.of(
          "deny", Unmatched.DENY, "signed-in", Unmatched.SIGNED_IN, "anyone", Unmatched.ANYONE);

  private final KnownNames names;
  private final VisibilityReader visibility;
  private final @Nullable Origin origin;
  private final boolean caseSensitive;
  private final boolean acceptsTokens;
  private final String applicationName;
  private final UniqueValues subcomponentNames = new UniqueValues();
  private final UniqueValues shapes = new UniqueValues();
  private final List<RateLimit> rateLimits = new ArrayList<>();

  /** {@code origin} is null if the application's own {@code url} is wrong. */
  RulesReader(
      KnownNames names,
      VisibilityReader visibility,
      String applicationName,
      @Nullable Origin origin,
      boolean caseSensitive,
      boolean acceptsTokens) {
    this.applicationName = applicationName;
    this.acceptsTokens = acceptsTokens;
    this.names = names;
    this.visibility = visibility;
    this.origin = origin;
    this.caseSensitive = caseSensitive;
  }

  Rules read(Section application) {
    List<Map.Entry<Subcomponent, Section>> read = new ArrayList<>();
    for (Value item : application.get("subcomponents").items()) {
      Section section = item.section("subcomponent");
      subcomponent(section).ifPresent(subcomponent -> read.add(Map.entry(subcomponent, section)));
    }
    List<Subcomponent> subcomponents = read.stream().map(Map.Entry::getKey).toList();
    Unmatched unmatched = application.get("unmatched").choice(UNMATCHED).orElse(Unmatched.DENY);
    names.warnings().note(read);
    read.stream()
        .filter(
            entry ->
                entry.getKey().visibility() != null && application.get("forward-auth").isPresent())
        .forEach(
            entry ->
                entry
                    .getValue()
                    .get("visibility")
                    .keyError(
                        "with forward-auth, replies do not pass through Gatehouse and cannot be filtered; remove one of the two"));
    if (unmatched == Unmatched.SIGNED_IN) {
      names.warnings().noteUnmatchedSignedIn(application.get("unmatched"));
    }
    if (application.get("subcomponents").items().isEmpty()
        && !application.get("unmatched").isPresent()) {
      application.warning(
          application.label() + " lets nobody in; add subcomponents, or unmatched: signed-in");
    }
    Rules rules = new Rules(subcomponents, unmatched, publicExtensions(application), caseSensitive);
    read.forEach(entry -> warnOfFormatSuffix(entry.getKey(), entry.getValue(), rules));
    return rules;
  }

  /**
   * The filter holds for {@code /employees.json} too, but {@code allow}, {@code deny} and {@code
   * mfa} go by the path as it is written.
   */
  private static void warnOfFormatSuffix(Subcomponent subcomponent, Section section, Rules rules) {
    if (subcomponent.visibility() == null
        || !(subcomponent.matcher() instanceof PathTemplate template)
        || !endsInPlainName(template)) {
      return;
    }
    String path = template.text() + ".json";
    List<Subcomponent> others =
        rules.templatesMatching(
            new PathReading(Splitter.on('/').splitToList(path.substring(1)), path, path, false));
    boolean open =
        others.isEmpty()
            ? rules.unmatched() != Unmatched.DENY
            : !others.get(0).allow().isEmpty() && !namesSuffix(others.get(0), template);
    if (open) {
      section
          .get(template.isExact() ? "exact" : "prefix")
          .warning(
              path
                  + " is filtered too, but other rules say who may ask for it; if the backend answers there, "
                  + (template.isExact()
                      ? "add a copy of this subcomponent with prefix: " + template.text() + ".*"
                      : "write prefix: " + template.text() + "*"));
    }
  }

  private static boolean endsInPlainName(PathTemplate template) {
    return Streams.findLast(template.steps().stream())
        .filter(last -> last.kind() == PathTemplate.Kind.LITERAL && !last.text().contains("."))
        .isPresent();
  }

  private static boolean namesSuffix(Subcomponent other, PathTemplate bare) {
    return other.matcher() instanceof PathTemplate template
        && template.text().startsWith(bare.text());
  }

  /** Those of the subcomponents that have been read. */
  List<RateLimit> rateLimits() {
    return rateLimits;
  }

  static Set<String> publicExtensions(Section application) {
    return application.get("public-extensions").items().stream()
        .flatMap(item -> item.parse(RulesReader::extension).stream())
        .collect(Collectors.toSet());
  }

  private static String extension(String text) throws InvalidRuleException {
    if (!text.matches("\\.?[A-Za-z0-9_-]+")) {
      throw new InvalidRuleException(
          "write what follows the last dot of a file name, like [css, js]");
    }
    return text.replace(".", "").toLowerCase(Locale.ROOT);
  }

  private Optional<Subcomponent> subcomponent(Section section) {
    Optional<String> name = subcomponentNames.name(section, "reports");
    Optional<PathMatcher> matcher = matcher(section);
    Set<String> params =
        matcher.orElse(null) instanceof PathTemplate template
            ? template.parameterNames()
            : Set.of();
    GrantsReader grants = new GrantsReader(names, section, params, caseSensitive, acceptsTokens);
    Value allowValue =
        section.get("deny").isPresent()
            ? section.get("allow")
            : section.require("allow", "{roles: [staff]}");
    List<Grant> allow = grants.read(allowValue);
    List<Grant> deny = grants.read(section.get("deny"));
    if (section.get("pattern").isPresent()
        && allow.stream().anyMatch(grant -> grant.who().anyone())) {
      allowValue.error(
          "a pattern cannot allow anyone, as it is found anywhere in a path; use exact, prefix or public-extensions");
    }
    if (!allowValue.isPresent()
        && !deny.isEmpty()
        && !deny.contains(Grant.ANYONE)
        && !deny.contains(Grant.SIGNED_IN)) {
      section.warning(
          section.label()
              + " has no \"allow\", so it lets nobody in; to refuse only some, add allow: signed-in");
    }
    if (allow.stream().anyMatch(grant -> grant.who().anyone())
        && deny.stream()
            .anyMatch(
                grant ->
                    grant.who().equals(Grant.Who.SIGNED_IN)
                        && grant.when() == null
                        && grant.scopes().isEmpty()
                        && !grant.equals(Grant.SIGNED_IN))) {
      section
          .get("deny")
          .warning(
              "this deny stops only people who are signed in; to stop the anonymous too, add anyone: true");
    }
    boolean mfa = section.get("mfa").bool(false);

    List<DecisionPointCheck> checks = decisionPointChecks(section, allow);
    RecordLocation records = visibility.recordsAt(section.get("visibility"), allow);
    rateLimits.addAll(RateLimitsReader.read(section, name.orElse("")));
    return name.flatMap(
        text ->
            matcher.map(paths -> new Subcomponent(text, paths, allow, deny, mfa, checks, records)));
  }

  private List<DecisionPointCheck> decisionPointChecks(Section section, List<Grant> allow) {
    Value point = section.get("decision-point");
    if (!point.isPresent()) {
      return List.of();
    }
    if (allow.stream().anyMatch(grant -> grant.who().anyone())) {
      point.keyError(
          "a decision point is asked about a person, so \"allow\" cannot be for anyone; write signed-in");
    }
    String written =
        Stream.of("exact", "prefix", "pattern")
            .flatMap(key -> section.get(key).text().stream())
            .findFirst()
            .orElse("/");
    return names
        .decisionPoint(point, section)
        .map(name -> new DecisionPointCheck(name, applicationName, written, true))
        .stream()
        .toList();
  }

  private Optional<PathMatcher> matcher(Section section) {
    Value exact = section.get("exact");
    Value prefix = section.get("prefix");
    Value pattern = section.get("pattern");
    List<Value> given = Stream.of(exact, prefix, pattern).filter(Value::isPresent).toList();
    if (given.size() > 1) {
      given
          .get(1)
          .keyError(
              section.label()
                  + " has more than one of exact, prefix and pattern; make a subcomponent for each");
      return Optional.empty();
    }
    if (pattern.isPresent()) {
      pattern
          .text()
          .filter(text -> text.matches("/.+/[gimsu]{1,3}"))
          .ifPresent(
              text ->
                  pattern.warning(
                      "the slashes and flags are taken as part of the path; if this is a JavaScript literal, remove them"));
      return pattern.parse(text -> PathPattern.compile(text, caseSensitive));
    }
    Optional<PathTemplate> template =
        exact.isPresent()
            ? exact.parse(text -> PathTemplate.exact(pathOf(text), caseSensitive))
            : prefix.isPresent()
                ? prefix.parse(text -> PathTemplate.prefix(pathOf(text), caseSensitive))
                : Optional.of(PathTemplate.EVERYTHING).filter(unused -> section.isPresent());
    Value place = exact.isPresent() ? exact : prefix;
    return template
        .filter(
            t ->
                shapes.add(
                    t.shape(),
                    place,
                    section.label()
                        + " is ambiguous: its path"
                        + (given.isEmpty() ? " (none means prefix: /)" : ""),
                    "merge the two, listing both grants"))
        .map(PathMatcher.class::cast);
  }

  private String pathOf(String text) throws InvalidRuleException {
    if (text.isEmpty()) {
      throw new InvalidRuleException("it is empty; for the root write /");
    }
    return origin == null ? text : origin.pathIn(text);
  }
}
