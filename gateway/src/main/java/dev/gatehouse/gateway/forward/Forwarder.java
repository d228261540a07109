package dev.gatehouse.gateway.forward;

import static java.util.Objects.requireNonNull;

import dev.gatehouse.config.Settings;
import dev.gatehouse.config.applications.Application;
import dev.gatehouse.config.applications.routes.Route;
import dev.gatehouse.config.applications.routes.Transport;
import dev.gatehouse.config.idp.ProviderLink;
import dev.gatehouse.config.values.CookieNames;
import dev.gatehouse.gateway.exchange.BodyInspector;
import dev.gatehouse.gateway.exchange.Exchange;
import dev.gatehouse.gateway.exchange.ReplyRewriter;
import dev.gatehouse.gateway.exchange.SmallBody;
import dev.gatehouse.gateway.exchange.WriteLookUp;
import dev.gatehouse.gateway.forward.upstream.Backends;
import dev.gatehouse.gateway.forward.upstream.Balancer;
import dev.gatehouse.gateway.forward.upstream.Upstream;
import dev.gatehouse.gateway.observe.Metrics;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaders;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.springframework.cloud.gateway.handler.FilteringWebHandler;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** Finds a request's route and forwards it, under one configuration. */
public final class Forwarder {
  /** Room for a SAML response with many groups. */
  private static final int ASSERTION_KIB = 256;

  private final FilteringWebHandler chains =
      new FilteringWebHandler(List.of(new ForwardingFilter()), true);
  private final Map<String, RouteIndex> routesByApplication = new HashMap<>();
  private final List<Metrics.Breaker> breakers = new ArrayList<>();
  private final @Nullable CompiledRoute provider;
  private final @Nullable ProviderLink link;
  private final boolean takesAssertions;
  private final Backends backends;
  private final OpenStreams streams;

  public Forwarder(
      Settings settings, @Nullable ProviderLink link, Backends backends, OpenStreams streams) {
    this.link = link;
    this.takesAssertions = settings.idp() != null && settings.idp().hasSamlUpstream();
    this.backends = backends;
    this.streams = streams;
    for (Application application : settings.applications()) {
      List<CompiledRoute> destinations =
          application.routes().stream().map(route -> destination(application, route)).toList();
      routesByApplication.put(
          application.name(), new RouteIndex(destinations, application.rules().caseSensitive()));
    }
    this.provider =
        link == null
            ? null
            : destination(
                null,
                new Route(
                    "", List.of(), List.of(link.address()), null, Transport.DEFAULT, List.of()));
  }

  private CompiledRoute destination(@Nullable Application application, Route route) {
    String name = application == null ? "" : application.name();
    var chain =
        org.springframework.cloud.gateway.route.Route.async()
            .id(name + " " + route.path())
            .uri("gatehouse://forward")
            .predicate(unused -> true)
            .filters(RouteFilters.of(route.filters()))
            .build();
    List<Upstream> upstreams =
        route.upstreams().stream()
            .map(origin -> backends.upstream(name, origin, route.transport()))
            .toList();
    upstreams.forEach(
        upstream -> breakers.add(new Metrics.Breaker(name, upstream.name(), upstream::isOpen)));
    return new CompiledRoute(route, chain, new Balancer(upstreams), application);
  }

  public List<Metrics.Breaker> breakers() {
    return breakers;
  }

  /** Forwards to an application. {@code identity} adds its headers after all else is done. */
  public Mono<Void> forward(
      Exchange exchange,
      Application application,
      @Nullable BodyInspector inspector,
      @Nullable ReplyRewriter rewriter,
      Consumer<HttpHeaders> identity) {
    Consumer<HttpHeaders> last = rewriter == null ? identity : identity.andThen(rewriter::request);
    RouteIndex routes = requireNonNull(routesByApplication.get(application.name()));
    CompiledRoute destination = routes.find(exchange.canonical().target().path().plain());
    WriteLookUp lookUp = rewriter == null ? null : rewriter.lookUp();
    Function<Flux<ByteBuf>, Mono<Void>> send =
        body ->
            run(
                new BackendCall(exchange, destination, OutgoingRequest.of(exchange, body), last),
                inspector,
                rewriter);
    // A look-up carries the request's query and headers, so it too waits for the firewall.
    Function<Flux<ByteBuf>, Mono<Void>> guarded =
        lookUp == null
            ? send
            : body ->
                lookUp(exchange, destination, lookUp, identity)
                    .then(Mono.defer(() -> send.apply(body)));
    return inspector == null
        ? guarded.apply(Flux.defer(() -> exchange.request().receive().retain()))
        : inspector.request().flatMap(guarded);
  }

  private Mono<Void> lookUp(
      Exchange exchange,
      CompiledRoute destination,
      WriteLookUp lookUp,
      Consumer<HttpHeaders> identity) {
    BackendCall call =
        new BackendCall(
            exchange,
            destination,
            OutgoingRequest.lookUp(exchange),
            identity.andThen(lookUp::request));
    return chains
        .handle(call.web())
        .then(Mono.defer(() -> call.showTo(lookUp)))
        .doFinally(signal -> call.release());
  }

  public Mono<Void> forwardToProvider(Exchange exchange) {
    String cookies =
        exchange.canonical().ownCookies().entrySet().stream()
            .filter(cookie -> CookieNames.isProviders(cookie.getKey()))
            .map(cookie -> cookie.getKey() + "=" + cookie.getValue())
            .collect(Collectors.joining("; "));
    // The provider has a thread for each request, which a slow client must not be able to hold.
    return SmallBody.read(
            exchange,
            takesAssertions && exchange.canonical().target().path().raw().contains("/saml/acs/")
                ? ASSERTION_KIB
                : SmallBody.USUAL_KIB)
        .flatMap(
            body ->
                run(
                    new BackendCall(
                        exchange,
                        requireNonNull(provider),
                        OutgoingRequest.of(
                            exchange, Flux.defer(() -> Flux.just(Unpooled.wrappedBuffer(body)))),
                        headers ->
                            headers
                                .set(HttpHeaderNames.COOKIE, cookies)
                                .set(ProviderLink.ACCESS_HEADER, requireNonNull(link).accessKey())),
                    null,
                    null));
  }

  private Mono<Void> run(
      BackendCall call, @Nullable BodyInspector inspector, @Nullable ReplyRewriter rewriter) {
    Mono<Void> untilAnswered = chains.handle(call.web());
    // An upload can be a stream too.
    return (call.exchange().hasBody()
            ? streams.over(call.exchange(), untilAnswered)
            : untilAnswered)
        .then(Mono.defer(() -> call.reply(inspector, rewriter, streams)))
        .doFinally(signal -> call.release());
  }
}
