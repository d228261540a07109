package dev.gatehouse.gateway.authorize;

import static java.util.Objects.requireNonNull;

import dev.gatehouse.config.Settings;
import dev.gatehouse.config.applications.Application;
import dev.gatehouse.config.applications.headers.HeaderNames;
import dev.gatehouse.config.console.BuiltInArea;
import dev.gatehouse.gateway.exchange.Caller;
import dev.gatehouse.gateway.exchange.CanonicalRequest;
import dev.gatehouse.gateway.exchange.Exchange;
import dev.gatehouse.gateway.exchange.Refusal;
import dev.gatehouse.gateway.observe.decisions.RecordedDecision;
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

  private final DecisionPointClients points;
  private final InstantSource clock;

  public Decisions(Decider decider, DecisionPointClients points, InstantSource clock) {
    this.points = points;
    this.decider = decider;
    this.clock = clock;
  }

  /** The final outcome, which may have to wait for remote decision points. */
  public Mono<Decider.Outcome> decide(Exchange exchange, Application application, Caller caller) {
    Person person = caller.person();
    CanonicalRequest canonical = exchange.canonical();
    Request request = request(canonical, () -> byName(canonical.headers()), caller);
    Decider.Outcome outcome =
        decider.decide(application.rules(), request, person, overrides(canonical.headers()));
    return outcome.inquiries().isEmpty()
        ? Mono.just(outcome)
        : points
            .settle(outcome, exchange.id())
            .map(decision -> new Decider.Outcome(decision, outcome.roles(), List.of()));
  }

  /**
   * A copy to look at later. Headers can hold secrets, so they are in it only {@code withHeaders}.
   */
  public RecordedDecision record(
      Exchange exchange,
      Settings settings,
      Application application,
      Caller caller,
      boolean withHeaders) {
    CanonicalRequest canonical = exchange.canonical();
    Map<String, String> headers = withHeaders ? byName(canonical.headers()) : Map.of();
    return new RecordedDecision(
        exchange.id(),
        settings,
        application,
        request(canonical, () -> headers, caller),
        caller.person(),
        overrides(canonical.headers()),
        requireNonNull(exchange.decision()));
  }

  public static boolean readHeaders(Settings settings) {
    Stream<Rules> rules =
        Stream.concat(
            settings.applications().stream().map(Application::rules),
            settings.builtInAreas().stream().map(BuiltInArea::rules));
    return Stream.concat(
            rules
                .flatMap(some -> some.subcomponents().stream())
                .flatMap(subcomponent -> subcomponent.conditions().stream()),
            settings.roles().all().stream().map(Role::when).filter(Objects::nonNull))
        .anyMatch(condition -> condition.reads().contains("request.headers"));
  }

  private Request request(
      CanonicalRequest canonical, Supplier<Map<String, String>> headers, Caller caller) {
    return new Request(
        canonical.method(),
        canonical.target(),
        headers,
        canonical.client().address(),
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
