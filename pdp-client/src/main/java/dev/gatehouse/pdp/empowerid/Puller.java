package dev.gatehouse.pdp.empowerid;

import dev.gatehouse.config.decisionpoints.EmpowerIdApi;
import dev.gatehouse.config.values.Origin;
import dev.gatehouse.config.values.Url;
import dev.gatehouse.pdp.remote.PointFailure;
import dev.gatehouse.pdp.remote.SchedulerClock;
import dev.gatehouse.policy.InvalidRuleException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/**
 * Makes the five calls of a pull. If any fails, or a row of ours is malformed, so does the whole.
 */
final class Puller {
  private final EmpowerIdApi api;
  private final Procedures procedures;

  private volatile List<ServiceProvider> known;

  Puller(EmpowerIdApi api, Procedures procedures, @Nullable Pull before) {
    this.known = before == null ? List.of() : before.serviceProviders;
    this.api = api;
    this.procedures = procedures;
  }

  Mono<Pull> pull() {
    Instant began = SchedulerClock.CLOCK.instant();
    Map<String, ServiceProvider> byId = new LinkedHashMap<>();
    Map<String, ServiceProvider> byApplication = new LinkedHashMap<>();
    Set<String> pageIds = new HashSet<>();
    Rights.Collector rights = new Rights.Collector(pageIds);
    return procedures
        .call(Procedure.SET_SHORT_IDS, List.of(), row -> {})
        .then(
            procedures.call(
                Procedure.SERVICE_PROVIDERS, List.of(), row -> serviceProvider(row, byId)))
        .then(
            Mono.defer(
                () ->
                    byId.isEmpty()
                        ? Mono.error(
                            PointFailure.malformed(
                                "the server has none of the service providers "
                                    + new TreeSet<>(api.serviceProviders())))
                        : procedures.call(
                            Procedure.APPLICATIONS,
                            byId.keySet(),
                            row -> application(row, byId, byApplication))))
        .then(
            Mono.defer(
                () ->
                    byApplication.isEmpty()
                        ? Mono.empty()
                        : procedures.call(
                            Procedure.PAGES,
                            byApplication.keySet(),
                            row -> page(row, byApplication, pageIds))))
        .then(procedures.call(Procedure.RIGHTS, List.of(), rights))
        .publishOn(Schedulers.boundedElastic())
        .then(
            Mono.fromSupplier(
                () ->
                    new Pull(
                        began,
                        api.serviceProviders(),
                        withVanished(byId.values()),
                        rights.finish(),
                        procedures.hadRows())));
  }

  /**
   * One that has gone stays, closed. Else its requests could fall to a site with the same host name
   * and another port.
   */
  private List<ServiceProvider> withVanished(Collection<ServiceProvider> pulled) {
    Stream<ServiceProvider> vanished =
        known.stream()
            .filter(
                old ->
                    pulled.stream()
                        .noneMatch(
                            site ->
                                site.guid().equals(old.guid())
                                    || site.origin().equals(old.origin())))
            .map(old -> new ServiceProvider(old.guid(), old.origin(), List.of(), List.of()));
    List<ServiceProvider> all = Stream.concat(pulled.stream(), vanished).toList();
    known = all;
    return all;
  }

  private void serviceProvider(Row row, Map<String, ServiceProvider> byId) {
    String guid = row.peek(2).toLowerCase(Locale.ROOT);
    if (api.serviceProviders().contains(guid)) {
      row.requireWidth(7);
      if (byId.put(
              row.id(1),
              new ServiceProvider(guid, origin(row), new ArrayList<>(), new ArrayList<>()))
          != null) {
        throw row.bad(1, "an id of its own");
      }
    }
  }

  private static Origin origin(Row row) {
    try {
      return Url.parse(row.text(6).strip().replaceFirst("(?s)(://[^/?#]*).*", "$1")).origin();
    } catch (InvalidRuleException e) {
      throw row.bad(6, "an http or https URL");
    }
  }

  /**
   * Here and for pages, a row that names no owner could be ours, and to drop it would leave paths
   * unprotected.
   */
  private static void application(
      Row row, Map<String, ServiceProvider> byId, Map<String, ServiceProvider> byApplication) {
    ServiceProvider owner = byId.get(row.id(3));
    if (owner != null) {
      row.requireWidth(9);
      owner.anonymous().add(row.flag(6));
      if (byApplication.put(row.id(1), owner) != null) {
        throw row.bad(1, "an id of its own");
      }
    }
  }

  private static void page(
      Row row, Map<String, ServiceProvider> byApplication, Set<String> pageIds) {
    ServiceProvider owner = byApplication.get(row.id(2));
    if (owner != null) {
      row.requireWidth(7);
      owner
          .pages()
          .add(
              new Page(
                  row.id(1),
                  row.matcher(3).strip(),
                  row.matcher(4).strip(),
                  row.matcher(5),
                  row.text(6),
                  row.flag(7)));
      pageIds.add(row.id(1));
    }
  }
}
