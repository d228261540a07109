package dev.gatehouse.config.load;

import dev.gatehouse.config.Application;
import dev.gatehouse.config.ConsoleAccess;
import dev.gatehouse.config.yaml.Section;
import dev.gatehouse.config.yaml.Value;
import dev.gatehouse.policy.decision.Grant;
import dev.gatehouse.policy.decision.Rules;
import dev.gatehouse.policy.decision.Subcomponent;
import dev.gatehouse.policy.decision.Unmatched;
import dev.gatehouse.policy.match.PathTemplate;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Reads {@code console}. */
final class ConsoleReader {
  private ConsoleReader() {}

  static @Nullable ConsoleAccess read(
      Section console, KnownNames names, List<Application> applications) {
    Value allowValue = console.require("allow", "{roles: [admin]}");
    List<Grant> allow = new GrantsReader(names, console, Set.of(), false, false).read(allowValue);
    if (allow.stream().anyMatch(grant -> grant.who().anyone())) {
      allowValue.error(
          "the console shows people and ends sessions, so it cannot be open to anyone; say who");
    }
    boolean mfa = console.get("mfa").bool(false);
    String host = console.get("application").name().orElse(null);
    List<String> known = applications.stream().map(Application::name).toList();
    if (host != null && !known.contains(host)) {
      console.get("application").unknown("application", host, console.label(), known);
    }
    Subcomponent all = new Subcomponent("console", PathTemplate.EVERYTHING, allow, List.of(), mfa);
    names.advice().note(List.of(Map.entry(all, console)));
    return console.isPresent()
        ? new ConsoleAccess(new Rules(List.of(all), Unmatched.DENY, Set.of(), false), host)
        : null;
  }
}
