package dev.gatehouse.config.console;

import dev.gatehouse.config.applications.Application;
import dev.gatehouse.config.grants.GrantsReader;
import dev.gatehouse.config.grants.KnownNames;
import dev.gatehouse.config.yaml.Section;
import dev.gatehouse.config.yaml.Value;
import dev.gatehouse.policy.decision.Grant;
import dev.gatehouse.policy.decision.Rules;
import dev.gatehouse.policy.decision.Subcomponent;
import dev.gatehouse.policy.decision.Unmatched;
import dev.gatehouse.policy.match.PathTemplate;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** Reads {@code console} and {@code directory.api}. */
public final class BuiltInAreasReader {
  private BuiltInAreasReader() {}

  public static Optional<BuiltInArea> read(
      BuiltInArea.Kind kind, Section area, KnownNames names, List<Application> applications) {
    boolean console = kind == BuiltInArea.Kind.CONSOLE;
    Value allowValue = area.require("allow", "{roles: [admin]}");
    boolean takesTokens =
        !console && applications.stream().anyMatch(application -> application.bearer() != null);
    List<Grant> allow =
        new GrantsReader(names, area, Set.of(), false, takesTokens).read(allowValue);
    if (allow.stream().anyMatch(grant -> grant.who().anyone())) {
      allowValue.error(
          (console ? "the console shows people and ends sessions" : "this lists people")
              + ", so it cannot be open to anyone; say who");
    }
    boolean mfa = area.get("mfa").bool(false);
    String host = area.get("application").name().orElse(null);
    List<String> known = applications.stream().map(Application::name).toList();
    if (host != null && !known.contains(host)) {
      area.get("application").unknown("application", host, area.label(), known);
    }
    if (console
        && area.isPresent()
        && applications.stream()
            .anyMatch(
                one ->
                    (host == null || host.equals(one.name()))
                        && !one.origin().isTrustedByBrowsers())) {
      area.warning(
          "over plain http, browsers do not say what is a script's request, so an application's scripts could use the console; use https");
    }
    Subcomponent all =
        new Subcomponent(
            console ? "console" : "people", PathTemplate.EVERYTHING, allow, List.of(), mfa);
    names.warnings().note(List.of(Map.entry(all, area)));
    return area.isPresent()
        ? Optional.of(
            new BuiltInArea(kind, new Rules(List.of(all), Unmatched.DENY, Set.of(), false), host))
        : Optional.empty();
  }
}
