package dev.gatehouse.pdp.empowerid;

import com.google.common.collect.Multimaps;
import dev.gatehouse.config.Application;
import dev.gatehouse.config.Origin;
import dev.gatehouse.config.remote.PulledApplications;
import dev.gatehouse.policy.InvalidRuleException;
import dev.gatehouse.policy.decision.Rules;
import dev.gatehouse.policy.decision.Unmatched;
import dev.gatehouse.policy.path.Host;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/**
 * The applications in a pull, each named by its origin.
 *
 * @param problems one for each service provider that is closed or missing
 */
public record Catalog(List<Application> applications, List<String> problems) {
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
      } catch (InvalidRuleException e) {
        problems.add(name + " is closed: " + e.getMessage());
        rules = Rules.closed();
      }
      applications.add(settings.template().at(name, site.origin(), rules));
    }
    return new Catalog(List.copyOf(applications), List.copyOf(problems));
  }

  private static Host address(Origin origin) {
    return new Host(origin.host(), origin.port());
  }

  private static Rules rules(
      ServiceProvider site, Pull pull, String point, PulledApplications settings)
      throws InvalidRuleException {
    if (site.anonymous().isEmpty()) {
      throw new InvalidRuleException("its service provider has no application");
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
