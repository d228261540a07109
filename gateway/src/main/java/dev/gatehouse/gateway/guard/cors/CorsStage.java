package dev.gatehouse.gateway.guard.cors;

import static dev.gatehouse.gateway.exchange.StageResult.GO_ON;

import com.google.common.base.Splitter;
import dev.gatehouse.config.applications.cors.Cors;
import dev.gatehouse.config.applications.headers.HeaderNames;
import dev.gatehouse.gateway.exchange.Exchange;
import dev.gatehouse.gateway.exchange.Refusal;
import dev.gatehouse.gateway.exchange.Stage;
import dev.gatehouse.gateway.exchange.StageResult;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpResponseStatus;
import java.util.List;
import reactor.core.publisher.Mono;
import reactor.netty.http.server.HttpServerResponse;

/**
 * Applies an application's {@code cors}. Where that is set, Gatehouse alone speaks for the
 * application.
 */
public record CorsStage(Cors cors) implements Stage {
  private static final Splitter LIST = Splitter.on(',').trimResults().omitEmptyStrings();

  @Override
  public StageResult run(Exchange exchange) {
    if (isPreflight(exchange)) {
      return new StageResult.Answer(answerPreflight(exchange));
    }
    prepareReply(exchange);
    return GO_ON;
  }

  /** Browsers send a preflight without cookies, so it must be answered before sign-in. */
  private static boolean isPreflight(Exchange exchange) {
    HttpHeaders headers = exchange.request().requestHeaders();
    return exchange.request().method().equals(HttpMethod.OPTIONS)
        && headers.contains(HttpHeaderNames.ORIGIN)
        && headers.contains(HttpHeaderNames.ACCESS_CONTROL_REQUEST_METHOD);
  }

  private Mono<Void> answerPreflight(Exchange exchange) {
    HttpHeaders asked = exchange.request().requestHeaders();
    String method = asked.get(HttpHeaderNames.ACCESS_CONTROL_REQUEST_METHOD);
    List<String> headers =
        LIST.splitToList(
            String.join(",", asked.getAll(HttpHeaderNames.ACCESS_CONTROL_REQUEST_HEADERS)));
    exchange
        .response()
        .header(
            HttpHeaderNames.VARY,
            "Origin, Access-Control-Request-Method, Access-Control-Request-Headers");
    if (!permits(cors.methods(), method)
        || !headers.stream().allMatch(name -> permits(cors.headers(), name))
        || !allowOrigin(exchange)) {
      throw Refusal.CROSS_ORIGIN.because(
          "The application's cors setting does not allow this origin, method or header.");
    }
    HttpServerResponse response =
        exchange
            .answer(HttpResponseStatus.NO_CONTENT)
            .header("Access-Control-Allow-Methods", method)
            .header("Access-Control-Max-Age", Long.toString(cors.maxAge().toSeconds()));
    if (!headers.isEmpty()) {
      response.header("Access-Control-Allow-Headers", String.join(", ", headers));
    }
    return response.send();
  }

  private static boolean permits(List<String> allowed, String name) {
    return HeaderNames.isToken(name)
        && (allowed.isEmpty() || allowed.stream().anyMatch(name::equalsIgnoreCase));
  }

  /** Sets the headers now, so that they are on the reply whether it is the backend's or ours. */
  private void prepareReply(Exchange exchange) {
    exchange.response().addHeader(HttpHeaderNames.VARY, "Origin");
    if (allowOrigin(exchange) && !cors.exposeHeaders().isEmpty()) {
      exchange
          .response()
          .header("Access-Control-Expose-Headers", String.join(", ", cors.exposeHeaders()));
    }
  }

  private boolean allowOrigin(Exchange exchange) {
    String origin =
        cors.origins().contains("*")
            ? "*"
            : exchange.request().requestHeaders().get(HttpHeaderNames.ORIGIN, "");
    if (!cors.origins().contains(origin)) {
      return false;
    }
    exchange.response().header("Access-Control-Allow-Origin", origin);
    if (cors.credentials()) {
      exchange.response().header("Access-Control-Allow-Credentials", "true");
    }
    return true;
  }
}
