package dev.gatehouse.gateway.read;

import static java.util.Objects.requireNonNull;

import dev.gatehouse.config.values.ReservedPath;
import dev.gatehouse.gateway.exchange.CanonicalRequest;
import dev.gatehouse.gateway.exchange.Exchange;
import dev.gatehouse.gateway.exchange.Purpose;
import dev.gatehouse.gateway.exchange.Site;
import dev.gatehouse.gateway.exchange.Stage;
import dev.gatehouse.gateway.exchange.StageResult;
import java.util.Collection;
import java.util.IdentityHashMap;
import java.util.Map;
import java.util.function.Function;

/**
 * Goes on with the list of stages that the request's site has for its path.
 *
 * @param bySite by identity, as a site is slow to compare
 */
public record PickApplicationStage(IdentityHashMap<Site, Lists> bySite) implements Stage {
  /**
   * The lists of one site.
   *
   * @param builtIn those of the provider and the console, by their path; the first that fits counts
   */
  public record Lists(Map<ReservedPath, Stage> builtIn, Stage application) {}

  public static PickApplicationStage of(Collection<Site> sites, Function<Site, Lists> compile) {
    IdentityHashMap<Site, Lists> bySite = new IdentityHashMap<>();
    sites.forEach(site -> bySite.put(site, compile.apply(site)));
    return new PickApplicationStage(bySite);
  }

  @Override
  public StageResult run(Exchange exchange) {
    CanonicalRequest request = exchange.canonical();
    Lists lists = requireNonNull(bySite.get(request.site()));
    // An edge proxy and an open stream are on their way to the backend, whatever their path.
    if (exchange.purpose() == Purpose.PROXY) {
      for (Map.Entry<ReservedPath, Stage> builtIn : lists.builtIn().entrySet()) {
        if (builtIn.getKey().covers(request.target().path().plain())) {
          return builtIn.getValue().run(exchange);
        }
      }
    }
    return lists.application().run(exchange);
  }
}
