package dev.gatehouse.gateway.forward;

import static java.util.Objects.requireNonNull;

import dev.gatehouse.config.Application;
import dev.gatehouse.config.CookieNames;
import dev.gatehouse.config.ProviderLink;
import dev.gatehouse.config.Route;
import dev.gatehouse.config.Settings;
import dev.gatehouse.gateway.exchange.Exchange;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaders;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.springframework.cloud.gateway.handler.FilteringWebHandler;
import reactor.core.publisher.Mono;

/** Finds a request's route and forwards it, under one configuration. */
public final class Forwarder {
  private final FilteringWebHandler chains =
      new FilteringWebHandler(List.of(new ForwardingFilter()), true);
  private final Map<String, RouteIndex> routesByApplication = new HashMap<>();
  private final Destination provider;
  private final ProviderLink link;
  private final Backends backends;

  public Forwarder(Settings settings, ProviderLink link, Backends backends) {
    this.link = link;
    this.backends = backends;
    for (Application application : settings.applications()) {
      List<Destination> destinations =
          application.routes().stream()
              .map(
                  route ->
                      destination(
                          application.name(),
                          route,
                          application.preserveHost(),
                          application.timeouts(),
                          false))
              .toList();
      routesByApplication.put(
          application.name(), new RouteIndex(destinations, application.rules().caseSensitive()));
    }
    this.provider =
        destination(
            "",
            new Route("", List.of(), link.address(), null),
            true,
            Application.Timeouts.DEFAULT,
            true);
  }

  private Destination destination(
      String application,
      Route route,
      boolean preserveHost,
      Application.Timeouts timeouts,
      boolean isProvider) {
    var chain =
        org.springframework.cloud.gateway.route.Route.async()
            .id(application + " " + route.path())
            .uri("gatehouse://forward")
            .predicate(unused -> true)
            .build();
    return new Destination(
        route,
        chain,
        backends.client(route.upstream(), timeouts.connect()),
        preserveHost,
        timeouts.response(),
        isProvider);
  }

  /** Forwards to an application. {@code identity} adds its headers after all else is done. */
  public Mono<Void> forward(
      Exchange exchange, Application application, Consumer<HttpHeaders> identity) {
    RouteIndex routes = requireNonNull(routesByApplication.get(application.name()));
    return run(
        new Call(exchange, routes.find(exchange.arrival().target().path().plain()), identity));
  }

  public Mono<Void> forwardToProvider(Exchange exchange) {
    String cookies =
        exchange.arrival().ownCookies().entrySet().stream()
            .filter(cookie -> CookieNames.isProviders(cookie.getKey()))
            .map(cookie -> cookie.getKey() + "=" + cookie.getValue())
            .collect(Collectors.joining("; "));
    return run(
        new Call(
            exchange,
            provider,
            headers ->
                headers
                    .set(HttpHeaderNames.COOKIE, cookies)
                    .set(ProviderLink.ACCESS_HEADER, link.accessKey())));
  }

  private Mono<Void> run(Call call) {
    return chains
        .handle(call.web())
        .then(Mono.defer(call::relayResponse))
        .doFinally(signal -> call.release());
  }
}
