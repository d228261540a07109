package dev.gatehouse.config.grants;

import static java.util.Objects.requireNonNull;

import dev.gatehouse.config.problems.ErrorPhrases;
import dev.gatehouse.config.yaml.Section;
import dev.gatehouse.config.yaml.Value;
import dev.gatehouse.policy.condition.Condition;
import dev.gatehouse.policy.decision.Grant;
import dev.gatehouse.policy.decision.Rules;
import dev.gatehouse.policy.decision.Subcomponent;
import dev.gatehouse.policy.decision.Unmatched;
import dev.gatehouse.policy.match.PathTemplate;
import dev.gatehouse.policy.path.PathReading;
import dev.gatehouse.policy.role.Role;
import dev.gatehouse.policy.role.Roles;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Warns of rules that are legal but probably not meant, where that takes more than one of them to
 * see.
 */
public final class RuleWarnings {
  private static final Pattern ROLE_TEST =
      Pattern.compile("['\"]([^'\"\\\\]+)['\"] in user\\.roles( &&[^|?]*)?");

  private final List<List<Map.Entry<Subcomponent, Section>>> applications = new ArrayList<>();
  private final Set<String> otherUses = new HashSet<>();
  private final List<Value> unmatchedSignedIn = new ArrayList<>();

  /** Notes one application's subcomponents, each with where it stands. */
  public void note(List<Map.Entry<Subcomponent, Section>> subcomponents) {
    applications.add(subcomponents);
  }

  /** Notes roles that something other than a grant uses. */
  public void noteRoles(Set<String> names) {
    otherUses.addAll(names);
  }

  public void noteUnmatchedSignedIn(Value value) {
    unmatchedSignedIn.add(value);
  }

  /**
   * Call it once all rules have been noted.
   *
   * @param definitions where each role stands
   * @param openIssuer the host of a provider at which anyone can make an account
   */
  public void report(Roles roles, Map<String, Value> definitions, Optional<String> openIssuer) {
    for (List<Map.Entry<Subcomponent, Section>> subcomponents : applications) {
      Rules rules =
          new Rules(
              subcomponents.stream().map(Map.Entry::getKey).toList(),
              Unmatched.DENY,
              Set.of(),
              true);
      for (Map.Entry<Subcomponent, Section> entry : subcomponents) {
        Subcomponent own = entry.getKey();
        Value allow = entry.getValue().get("allow");
        List<Subcomponent> around = around(own, rules);
        for (int i = 0; i < own.allow().size(); i++) {
          Grant grant = own.allow().get(i);
          Value place = allow.items().get(i);
          whyNever(grant, roles)
              .or(() -> shadowing(grant, own, around))
              .ifPresent(why -> place.warning("this grant can never hold: " + why));
          if (grant.who().anyone()) {
            enclosing(around)
                .ifPresent(
                    outer ->
                        place.warning(
                            "this opens a part of subcomponent "
                                + ErrorPhrases.quote(outer.name())
                                + " to anyone; if that is not meant, move it or say who"));
          } else if (grant.who().namesNobody()
              && grant.when() == null
              && grant.networks().isEmpty()
              && own.pointChecks().isEmpty()) {
            openIssuer.ifPresent(issuer -> warnOpen(place, issuer));
          }
        }
        for (int i = 0; i < own.deny().size(); i++) {
          Value place = entry.getValue().get("deny").items().get(i);
          whyNever(own.deny().get(i), roles)
              .ifPresent(why -> place.warning("this deny can never hold: " + why));
        }
      }
    }
    openIssuer.ifPresent(issuer -> unmatchedSignedIn.forEach(value -> warnOpen(value, issuer)));
    unused(roles)
        .forEach(
            name ->
                requireNonNull(definitions.get(name))
                    .keyWarning(
                        "no rule uses the role "
                            + ErrorPhrases.quote(name)
                            + "; remove it, unless a backend or a decision point reads it"));
  }

  private static void warnOpen(Value place, String issuer) {
    place.warning(
        "anyone can make an account at "
            + issuer
            + ", and is then signed in; name users, groups or a condition");
  }

  /** The other prefixes that cover all of a subcomponent's paths, the nearest first. */
  private static List<Subcomponent> around(Subcomponent own, Rules rules) {
    List<PathTemplate.Step> steps =
        own.matcher() instanceof PathTemplate template ? template.steps() : List.of();
    // No literal equals a segment with a control character, and no stem reaches past one.
    List<String> segments =
        steps.stream()
            .map(
                step ->
                    switch (step.kind()) {
                      case LITERAL -> step.text();
                      case STEM -> step.text() + "\0";
                      case PARAMETER -> "\0";
                    })
            .toList();
    return rules.templatesMatching(new PathReading(segments, "", "", false)).stream()
        .filter(
            other ->
                !other.name().equals(own.name()) && !((PathTemplate) other.matcher()).isExact())
        .toList();
  }

  /** A catch-all does not count: every public path lies inside that. */
  private static Optional<Subcomponent> enclosing(List<Subcomponent> around) {
    return around.stream()
        .findFirst()
        .filter(outer -> !((PathTemplate) outer.matcher()).coversEverything())
        .filter(outer -> outer.allow().stream().noneMatch(grant -> grant.who().anyone()));
  }

  private static Optional<String> whyNever(Grant grant, Roles roles) {
    Grant.Who who = grant.who();
    Condition when = grant.when();
    if (when != null && when.isNeverTrue()) {
      return Optional.of("its condition is never true");
    }
    Matcher named = ROLE_TEST.matcher(when == null ? "" : when.source());
    if (named.matches() && roles.giving(named.group(1)).isEmpty()) {
      return Optional.of("no role is called " + ErrorPhrases.quote(named.group(1)));
    }
    boolean onlyRoles =
        !who.roles().isEmpty()
            && who.users().isEmpty()
            && who.groups().isEmpty()
            && who.clients().isEmpty();
    return onlyRoles
            && who.roles().stream()
                .flatMap(name -> roles.giving(name).stream())
                .allMatch(RuleWarnings::isEmpty)
        ? Optional.of("nobody can have its roles; give them users, groups or a condition")
        : Optional.empty();
  }

  private static boolean isEmpty(Role role) {
    Condition when = role.when();
    return when == null ? role.users().isEmpty() && role.groups().isEmpty() : when.isNeverTrue();
  }

  private static Optional<String> shadowing(
      Grant grant, Subcomponent own, List<Subcomponent> around) {
    return Stream.concat(Stream.of(own), around.stream())
        .filter(other -> other.deny().stream().anyMatch(deny -> covers(deny, grant)))
        .findFirst()
        .map(
            other ->
                "a deny of subcomponent "
                    + ErrorPhrases.quote(other.name())
                    + " refuses everyone that it fits");
  }

  private static boolean covers(Grant deny, Grant allow) {
    Grant.Who denied = deny.who();
    Grant.Who allowed = allow.who();
    boolean everyone = denied.anyone() || (denied.namesNobody() && !allowed.anyone());
    boolean sameNames =
        !allowed.namesNobody()
            && denied.users().containsAll(allowed.users())
            && denied.groups().containsAll(allowed.groups())
            && denied.roles().containsAll(allowed.roles())
            && denied.clients().containsAll(allowed.clients());
    return (everyone || sameNames)
        && deny.when() == null
        && deny.networks().isEmpty()
        && allow.scopes().containsAll(deny.scopes())
        && (deny.methods().isEmpty()
            || (!allow.methods().isEmpty()
                && allow.methods().stream().allMatch(deny::coversMethod)));
  }

  private List<String> unused(Roles roles) {
    List<Subcomponent> all =
        applications.stream().flatMap(List::stream).map(Map.Entry::getKey).toList();
    List<String> conditions =
        all.stream()
            .flatMap(own -> own.conditions().stream())
            .filter(Condition::readsRoles)
            .map(Condition::source)
            .toList();
    Set<String> used =
        Stream.concat(
                all.stream()
                    .flatMap(own -> own.grants().stream())
                    .flatMap(grant -> grant.who().roles().stream()),
                roles.all().stream()
                    .map(Role::name)
                    .filter(
                        name ->
                            otherUses.contains(name)
                                || conditions.stream().anyMatch(text -> text.contains(name))))
            .distinct()
            .flatMap(name -> roles.giving(name).stream())
            .map(Role::name)
            .collect(Collectors.toSet());
    return roles.all().stream().map(Role::name).filter(name -> !used.contains(name)).toList();
  }
}
