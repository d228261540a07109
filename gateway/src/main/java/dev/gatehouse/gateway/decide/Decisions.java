package dev.gatehouse.gateway.decide;

import static java.util.Objects.requireNonNull;

import dev.gatehouse.config.Application;
import dev.gatehouse.config.HeaderNames;
import dev.gatehouse.config.OwnArea;
import dev.gatehouse.config.Settings;
import dev.gatehouse.gateway.authenticate.Caller;
import dev.gatehouse.gateway.exchange.Arrival;
import dev.gatehouse.gateway.exchange.Exchange;
import dev.gatehouse.gateway.exchange.Refusal;
import dev.gatehouse.policy.decision.Decider;
import dev.gatehouse.policy.decision.Rules;
import dev.gatehouse.policy.facts.Person;
import dev.gatehouse.policy.facts.Request;
import dev.gatehouse.policy.role.Role;
import io.netty.handler.codec.http.HttpHeaders;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.stream.Stream;
import reactor.core.publisher.Mono;

/** Asks the policy about a request. */
public final class Decisions {
  private final Decider decider;

  private final OpenPoints points;
  private final InstantSource clock;

  public Decisions(Decider decider, OpenPoints points, InstantSource clock) {
    this.points = points;
    this.decider = decider;
    this.clock = clock;
  }

  /** The final outcome, which may have to wait for remote decision points. */
  public Mono<Decider.Outcome> decide(Exchange exchange, Application application, Caller caller) {
    Person person = caller.person();
    Arrival arrival = exchange.arrival();
    Request request = request(arrival, () -> byName(arrival.headers()), caller);
    Decider.Outcome outcome =
        decider.decide(application.rules(), request, person, overrides(arrival.headers()));
    return outcome.inquiries().isEmpty()
        ? Mono.just(outcome)
        : points
            .settle(outcome, exchange.id())
            .map(decision -> new Decider.Outcome(decision, outcome.roles(), List.of()));
  }

  /**
   * A copy to look at later. Headers can hold secrets, so they are in it only {@code withHeaders}.
   */
  public Decided record(
      Exchange exchange,
      Settings settings,
      Application application,
      Caller caller,
      boolean withHeaders) {
    Arrival arrival = exchange.arrival();
    Map<String, String> headers = withHeaders ? byName(arrival.headers()) : Map.of();
    return new Decided(
        exchange.id(),
        settings,
        application,
        request(arrival, () -> headers, caller),
        caller.person(),
        overrides(arrival.headers()),
        requireNonNull(exchange.decision()));
  }

  public static boolean readHeaders(Settings settings) {
    Stream<Rules> rules =
        Stream.concat(
            settings.applications().stream().map(Application::rules),
            settings.ownAreas().stream().map(OwnArea::rules));
    return Stream.concat(
            rules
                .flatMap(some -> some.subcomponents().stream())
                .flatMap(subcomponent -> subcomponent.conditions().stream()),
            settings.roles().all().stream().map(Role::when).filter(Objects::nonNull))
        .anyMatch(condition -> condition.reads().contains("request.headers"));
  }

  private Request request(Arrival arrival, Supplier<Map<String, String>> headers, Caller caller) {
    return new Request(
        arrival.method(),
        arrival.target(),
        headers,
        arrival.client().address(),
        clock.instant(),
        caller.proof());
  }

  private static List<String> overrides(HttpHeaders headers) {
    List<String> methods = new ArrayList<>(0);
    for (Iterator<Map.Entry<CharSequence, CharSequence>> all = headers.iteratorCharSequence();
        all.hasNext(); ) {
      Map.Entry<CharSequence, CharSequence> header = all.next();
      if (HeaderNames.METHOD_OVERRIDES.contains(
          HeaderNames.normalize(header.getKey().toString()))) {
        methods.add(header.getValue().toString().toUpperCase(Locale.ROOT));
      }
    }
    if (methods.size() > HeaderNames.METHOD_OVERRIDES.size()
        || !methods.stream().allMatch(HeaderNames::isToken)) {
      throw Refusal.BAD_REQUEST.because("A method override header must name one method.");
    }
    return methods;
  }

  private static Map<String, String> byName(HttpHeaders headers) {
    Map<String, String> byName = new HashMap<>();
    headers.forEach(
        header ->
            byName.merge(
                header.getKey().toLowerCase(Locale.ROOT),
                header.getValue(),
                (a, b) -> a + ", " + b));
    return byName;
  }
}
