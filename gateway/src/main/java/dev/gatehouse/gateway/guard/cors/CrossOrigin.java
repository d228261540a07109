package dev.gatehouse.gateway.guard.cors;

import com.google.common.base.Splitter;
import dev.gatehouse.config.applications.Application;
import dev.gatehouse.config.applications.cors.Cors;
import dev.gatehouse.config.applications.headers.HeaderNames;
import dev.gatehouse.gateway.exchange.CanonicalRequest;
import dev.gatehouse.gateway.exchange.Exchange;
import dev.gatehouse.gateway.exchange.Refusal;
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
public final class CrossOrigin {
  private static final Splitter LIST = Splitter.on(',').trimResults().omitEmptyStrings();

  private CrossOrigin() {}

  /** Browsers send a preflight without cookies, so it must be answered before sign-in. */
  public static boolean isPreflight(Exchange exchange) {
    HttpHeaders headers = exchange.request().requestHeaders();
    return exchange.request().method().equals(HttpMethod.OPTIONS)
        && headers.contains(HttpHeaderNames.ORIGIN)
        && headers.contains(HttpHeaderNames.ACCESS_CONTROL_REQUEST_METHOD);
  }

  public static Mono<Void> answerPreflight(Exchange exchange, Cors cors) {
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
        || !allowOrigin(exchange, cors)) {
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
  public static void prepareReply(Exchange exchange, Cors cors) {
    exchange.response().addHeader(HttpHeaderNames.VARY, "Origin");
    if (allowOrigin(exchange, cors) && !cors.exposeHeaders().isEmpty()) {
      exchange
          .response()
          .header("Access-Control-Expose-Headers", String.join(", ", cors.exposeHeaders()));
    }
  }

  /** Drops from a backend's headers what would double or contradict ours. */
  public static void dropOwn(HttpHeaders backend) {
    backend.names().stream()
        .filter(name -> name.regionMatches(true, 0, "access-control-", 0, 15))
        .toList()
        .forEach(backend::remove);
    List<String> vary =
        backend.getAll(HttpHeaderNames.VARY).stream()
            .flatMap(LIST::splitToStream)
            .filter(name -> !name.equalsIgnoreCase("origin"))
            .toList();
    backend.remove(HttpHeaderNames.VARY);
    if (!vary.isEmpty()) {
      backend.add("Vary", String.join(", ", vary));
    }
  }

  private static boolean allowOrigin(Exchange exchange, Cors cors) {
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

  /**
   * Whether this opens a WebSocket from a page that may not use a person's cookie. Browsers apply
   * no CORS to WebSockets, but they always name the page's origin.
   */
  public static boolean isForeignWebSocket(Exchange exchange, Application application) {
    // An edge proxy that asks about a handshake leaves out its Upgrade header.
    if (!exchange.isWebSocket()
        && !exchange.request().requestHeaders().contains(HttpHeaderNames.SEC_WEBSOCKET_VERSION)) {
      return false;
    }
    CanonicalRequest canonical = exchange.canonical();
    Cors cors = application.cors();
    for (String origin : exchange.request().requestHeaders().getAll(HttpHeaderNames.ORIGIN)) {
      boolean own =
          origin.equals(application.origin().toString())
              || origin.equals(canonical.client().scheme() + "://" + canonical.target().host());
      if (!own && !(cors != null && cors.credentials() && cors.origins().contains(origin))) {
        return true;
      }
    }
    return false;
  }
}
