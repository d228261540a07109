package dev.gatehouse.config.load;

import com.google.common.collect.ImmutableMap;
import dev.gatehouse.config.Origin;
import dev.gatehouse.config.yaml.Section;
import dev.gatehouse.config.yaml.Value;
import dev.gatehouse.config.yaml.Words;
import dev.gatehouse.policy.InvalidRuleException;
import dev.gatehouse.policy.decision.Grant;
import dev.gatehouse.policy.decision.Rules;
import dev.gatehouse.policy.decision.Subcomponent;
import dev.gatehouse.policy.decision.Unmatched;
import dev.gatehouse.policy.match.PathMatcher;
import dev.gatehouse.policy.match.PathPattern;
import dev.gatehouse.policy.match.PathTemplate;
import dev.gatehouse.policy.path.BadTargetException;
import dev.gatehouse.policy.path.Host;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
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
  private final @Nullable Origin origin;
  private final boolean caseSensitive;
  private final boolean acceptsTokens;
  private final Distinct subcomponentNames = new Distinct();
  private final Distinct shapes = new Distinct();

  /** {@code origin} is null if the application's own {@code url} is wrong. */
  RulesReader(
      KnownNames names, @Nullable Origin origin, boolean caseSensitive, boolean acceptsTokens) {
    this.acceptsTokens = acceptsTokens;
    this.names = names;
    this.origin = origin;
    this.caseSensitive = caseSensitive;
  }

  Rules read(Section application) {
    List<Subcomponent> subcomponents = new ArrayList<>();
    application
        .get("subcomponents")
        .items()
        .forEach(item -> subcomponent(item.section("subcomponent")).ifPresent(subcomponents::add));
    Unmatched unmatched = application.get("unmatched").choice(UNMATCHED).orElse(Unmatched.DENY);
    if (application.get("subcomponents").items().isEmpty()
        && !application.get("unmatched").isPresent()) {
      application.warning(
          application.label() + " lets nobody in; add subcomponents, or unmatched: signed-in");
    }
    Set<String> extensions =
        application.get("public-extensions").items().stream()
            .flatMap(item -> item.parse(RulesReader::extension).stream())
            .collect(Collectors.toSet());
    return new Rules(subcomponents, unmatched, extensions, caseSensitive);
  }

  private static String extension(String text) throws InvalidRuleException {
    if (!text.matches("\\.?[A-Za-z0-9_-]+")) {
      throw new InvalidRuleException(
          "write what follows the last dot of a file name, like [css, js]");
    }
    return text.replace(".", "").toLowerCase(Locale.ROOT);
  }

  private Optional<Subcomponent> subcomponent(Section section) {
    Optional<String> name = section.name("name", "reports");
    name.ifPresent(
        text ->
            subcomponentNames.add(
                text, section.get("name"), "the name " + Words.quote(text), "rename one of them"));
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
    if (mfa && !names.hasExternalPeople()) {
      section
          .get("mfa")
          .error(
              "the embedded provider has no second factors, so nobody could enter; set sign-in.issuer to a provider that has");
    }
    return name.flatMap(
        text -> matcher.map(paths -> new Subcomponent(text, paths, allow, deny, mfa)));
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

  /** The path in a matcher, which may be written as a full URL, with or without the scheme. */
  private String pathOf(String text) throws InvalidRuleException {
    if (text.isEmpty()) {
      throw new InvalidRuleException("it is empty; for the root write /");
    }
    if (text.startsWith("/") || origin == null) {
      return text;
    }
    String withoutScheme = text.replaceFirst("(?i)^https?://", "");
    int slash = withoutScheme.indexOf('/');
    String first = slash < 0 ? withoutScheme : withoutScheme.substring(0, slash);
    if (isOwnHost(first, origin)) {
      return slash < 0 ? "/" : withoutScheme.substring(slash);
    }
    if (withoutScheme.length() < text.length()
        || (slash > 0 && first.matches(".+[.:].+") && !first.matches("v?[\\d.]+"))) {
      throw new InvalidRuleException(
          Words.quote(first)
              + " is not this application's host, "
              + origin.authority()
              + "; write only the path, with a leading slash");
    }
    return text;
  }

  private static boolean isOwnHost(String text, Origin origin) {
    try {
      Host host = Host.parse(text);
      return host.name().equals(origin.host())
          && (host.port() == Host.NO_PORT || host.port() == origin.port());
    } catch (BadTargetException notAHost) {
      return false;
    }
  }
}
