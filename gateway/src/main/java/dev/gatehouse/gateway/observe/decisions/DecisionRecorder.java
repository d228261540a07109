package dev.gatehouse.gateway.observe.decisions;

import static java.util.Objects.requireNonNull;

import dev.gatehouse.config.Settings;
import dev.gatehouse.config.applications.Application;
import dev.gatehouse.config.console.BuiltInArea;
import dev.gatehouse.gateway.exchange.Exchange;
import dev.gatehouse.gateway.exchange.PolicyInput;
import dev.gatehouse.policy.decision.Rules;
import dev.gatehouse.policy.role.Role;
import io.netty.handler.codec.http.HttpHeaders;
import java.time.InstantSource;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;

/** Makes copies of decided requests, under one configuration. */
public final class DecisionRecorder {
  private final Settings settings;
  private final InstantSource clock;
  private final boolean readsHeaders;

  public DecisionRecorder(Settings settings, InstantSource clock) {
    this.settings = settings;
    this.clock = clock;
    this.readsHeaders = readsHeaders(settings);
  }

  /**
   * Headers can hold secrets, so they are in the copy only if a condition reads them, or {@code
   * withHeaders}.
   */
  RecordedDecision record(Exchange exchange, Application application, boolean withHeaders) {
    HttpHeaders all = exchange.canonical().headers();
    Map<String, String> headers = withHeaders || readsHeaders ? PolicyInput.byName(all) : Map.of();
    return new RecordedDecision(
        exchange.id(),
        settings,
        application,
        PolicyInput.of(exchange, () -> headers, clock.instant()),
        exchange.caller().person(),
        PolicyInput.methodOverrides(all),
        requireNonNull(exchange.decision()));
  }

  static boolean readsHeaders(Settings settings) {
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
}
