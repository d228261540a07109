package dev.gatehouse.gateway.observe;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Splitter;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpMethod;
import java.util.function.BiFunction;
import java.util.function.BooleanSupplier;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;
import reactor.netty.http.server.HttpServerRequest;
import reactor.netty.http.server.HttpServerResponse;

/** Answers the management listener. Nothing here changes state. */
public final class ManagementEndpoints
    implements BiFunction<HttpServerRequest, HttpServerResponse, Mono<Void>> {
  private final Metrics metrics;
  private final BooleanSupplier ready;

  public ManagementEndpoints(Metrics metrics, BooleanSupplier ready) {
    this.metrics = metrics;
    this.ready = ready;
  }

  @Override
  public Mono<Void> apply(HttpServerRequest request, HttpServerResponse response) {
    response.header(HttpHeaderNames.CONTENT_TYPE, "text/plain; charset=utf-8");
    if (!request.method().equals(HttpMethod.GET) && !request.method().equals(HttpMethod.HEAD)) {
      return text(
          response.status(405).header(HttpHeaderNames.ALLOW, "GET, HEAD"), "only GET and HEAD\n");
    }
    return switch (Splitter.on('?').split(request.uri()).iterator().next()) {
      case "/healthz" -> text(response, "ok\n");
      case "/readyz" ->
          ready.getAsBoolean()
              ? text(response, "ready\n")
              : text(response.status(503), "not ready\n");
      case "/metrics" ->
          Mono.fromSupplier(metrics::scrape)
              .subscribeOn(Schedulers.boundedElastic())
              .flatMap(
                  scrape ->
                      text(
                          response.header(
                              HttpHeaderNames.CONTENT_TYPE,
                              "text/plain; version=0.0.4; charset=utf-8"),
                          scrape));
      default -> text(response.status(404), "try /healthz, /readyz or /metrics\n");
    };
  }

  private static Mono<Void> text(HttpServerResponse response, String text) {
    return response.sendString(Mono.just(text), UTF_8).then();
  }
}
