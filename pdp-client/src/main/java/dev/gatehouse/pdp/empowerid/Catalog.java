package dev.gatehouse.pdp.empowerid;

import com.google.common.collect.Multimaps;
import dev.gatehouse.config.applications.Application;
import dev.gatehouse.config.decisionpoints.PulledApplications;
import dev.gatehouse.config.values.Origin;
import dev.gatehouse.policy.InvalidRuleException;
import dev.gatehouse.policy.decision.Rules;
import dev.gatehouse.policy.decision.Unmatched;
import dev.gatehouse.policy.path.Host;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;

/**
 * The applications in a pull, each named by its origin.
 *
 * @param problems one for each service provider that is closed or missing
 * @param cautions what is in force as it came, but protects less than may be meant
 */
public record Catalog(
    List<Application> applications, List<String> problems, List<String> cautions) {
  /**
   * Leaves out service providers that are not among {@code guids}, and those whose address or name
   * one of {@code others} has.
   */
  public static Catalog of(
      Pull pull,
      String point,
      Set<String> guids,
      PulledApplications settings,
      List<Application> others) {
    List<ServiceProvider> wanted =
        pull.serviceProviders.stream().filter(site -> guids.contains(site.guid())).toList();
    List<Application> applications = new ArrayList<>();
    List<String> problems = new ArrayList<>();
    List<String> cautions = new ArrayList<>();
    for (String guid : new TreeSet<>(guids)) {
      if (wanted.stream().noneMatch(site -> site.guid().equals(guid))) {
        problems.add("the last pull has no service provider " + guid);
      }
    }
    for (Collection<ServiceProvider> same :
        Multimaps.index(wanted, site -> address(site.origin())).asMap().values()) {
      ServiceProvider site = same.iterator().next();
      String name = site.origin().toString();
      if (others.stream()
          .anyMatch(
              other ->
                  other.name().equals(name)
                      || address(other.origin()).equals(address(site.origin())))) {
        problems.add(name + " is left out, as another application has that address");
        continue;
      }
      Rules rules;
      try {
        if (same.size() > 1) {
          throw new InvalidRuleException("several service providers have that address");
        }
        rules = rules(site, pull, point, settings);
        caution(site).ifPresent(cautions::add);
      } catch (InvalidRuleException e) {
        problems.add(name + " is closed: " + e.getMessage());
        rules = Rules.closed();
      }
      applications.add(settings.template().at(name, site.origin(), rules));
    }
    return new Catalog(List.copyOf(applications), List.copyOf(problems), List.copyOf(cautions));
  }

  private static Optional<String> caution(ServiceProvider site) {
    if (site.pages().isEmpty()) {
      return Optional.of(
          site.origin()
              + " has no pages, so all of it is open to "
              + (site.anonymous().contains(false) ? "whoever signs in" : "anyone"));
    }
    List<String> idle =
        site.pages().stream()
            .filter(page -> (page.exactPath() + page.startingPath() + page.pattern()).isBlank())
            .map(Page::id)
            .limit(20)
            .toList();
    return idle.isEmpty()
        ? Optional.empty()
        : Optional.of(
            site.origin()
                + " has pages without a path or a pattern, which protect nothing: "
                + idle);
  }

  private static Host address(Origin origin) {
    return new Host(origin.host(), origin.port());
  }

  private static Rules rules(
      ServiceProvider site, Pull pull, String point, PulledApplications settings)
      throws InvalidRuleException {
    if (site.anonymous().isEmpty()) {
      throw new InvalidRuleException("its service provider is gone, or has no application");
    }
    PageRules pages = new PageRules(point, site.origin(), pull.rights, settings);
    for (Page page : site.pages()) {
      pages.add(page);
    }
    return Rules.expiring(
        pages.subcomponents(),
        site.anonymous().contains(false) ? Unmatched.SIGNED_IN : Unmatched.ANYONE,
        settings.template().rules(),
        pull.began().plus(settings.maxAge()));
  }
}
