package dev.gatehouse.gateway.decide;

import com.google.common.collect.ImmutableSet;
import dev.gatehouse.config.Application;
import dev.gatehouse.config.HeaderNames;
import dev.gatehouse.gateway.authenticate.Caller;
import dev.gatehouse.gateway.exchange.Arrival;
import dev.gatehouse.gateway.exchange.Exchange;
import dev.gatehouse.gateway.exchange.Refusal;
import dev.gatehouse.policy.decision.Decider;
import dev.gatehouse.policy.facts.Person;
import dev.gatehouse.policy.facts.Request;
import io.netty.handler.codec.http.HttpHeaders;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import reactor.core.publisher.Mono;

/** Asks the policy about a request. */
public final class Decisions {
  /**
   * Many frameworks let these stand in for the method, so the policy must allow what they name too.
   */
  private static final ImmutableSet<String> METHOD_OVERRIDES =
      ImmutableSet.of("x-http-method-override", "x-http-method", "x-method-override");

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
    Request request =
        new Request(
            arrival.method(),
            arrival.target(),
            () -> byName(arrival.headers()),
            arrival.client().address(),
            clock.instant(),
            caller.proof());
    Decider.Outcome outcome =
        decider.decide(application.rules(), request, person, overrides(arrival.headers()));
    return outcome.inquiries().isEmpty()
        ? Mono.just(outcome)
        : points
            .settle(outcome, exchange.id())
            .map(decision -> new Decider.Outcome(decision, outcome.roles(), List.of()));
  }

  private static List<String> overrides(HttpHeaders headers) {
    List<String> methods = new ArrayList<>(0);
    for (Iterator<Map.Entry<CharSequence, CharSequence>> all = headers.iteratorCharSequence();
        all.hasNext(); ) {
      Map.Entry<CharSequence, CharSequence> header = all.next();
      if (METHOD_OVERRIDES.contains(HeaderNames.normalize(header.getKey().toString()))) {
        methods.add(header.getValue().toString().toUpperCase(Locale.ROOT));
      }
    }
    if (methods.size() > METHOD_OVERRIDES.size()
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
