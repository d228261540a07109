package dev.gatehouse.gateway.exchange;

import dev.gatehouse.pages.Message;
import dev.gatehouse.pages.Pages;
import dev.gatehouse.policy.facts.Person;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpResponseStatus;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import reactor.core.publisher.Mono;
import reactor.netty.http.server.HttpServerResponse;
import tools.jackson.databind.json.JsonMapper;

/** Writes Gatehouse's own replies: a page for a browser that navigates, JSON for anything else. */
public final class Replies {
  private static final Logger LOG = LoggerFactory.getLogger(Replies.class);

  private Replies() {}

  /** Ends a request that a stage refused, or that failed in a way that nobody foresaw. */
  public static Mono<Void> failure(Exchange exchange, Throwable failure) {
    if (exchange.response().hasSentHeaders() || !exchange.channel().isActive()) {
      // The exchange is cancelled once the channel has closed. Completing now would end the body
      // properly.
      exchange.abort();
      return Mono.create(
          sink -> exchange.channel().closeFuture().addListener(closed -> sink.success()));
    }
    if (failure instanceof RefusalException refused) {
      return refusal(exchange, refused);
    }
    LOG.error("request {} failed", exchange.id(), failure);
    return refusal(
        exchange,
        Refusal.INTERNAL_ERROR.because("The request could not be handled. Try again in a moment."));
  }

  private static Mono<Void> refusal(Exchange exchange, RefusalException refused) {
    exchange.refused(refused.code());
    Person person = exchange.person();
    int status = exchange.refusalStatus(refused.status());
    if (refused.code().equals(Refusal.INVALID_TOKEN.code())) {
      exchange
          .response()
          .header(HttpHeaderNames.WWW_AUTHENTICATE, "Bearer error=\"invalid_token\"");
    }
    if (RequestTraits.isNavigation(exchange)) {
      Map<String, String> facts = new LinkedHashMap<>();
      if (person != null) {
        facts.put("Signed in as", person.login());
      }
      facts.put("Request ID", exchange.id());
      return page(
          exchange, new Message(status, refused.title(), refused.detail(), facts, refused.links()));
    }
    Map<String, Object> problem = new LinkedHashMap<>();
    problem.put("title", refused.title());
    problem.put("status", status);
    problem.put("detail", refused.detail());
    problem.put("reason", refused.code());
    problem.put("request_id", exchange.id());
    return json(exchange, status, "application/problem+json", problem);
  }

  public static Mono<Void> json(Exchange exchange, int status, String type, Map<String, ?> body) {
    start(exchange, status)
        .header(HttpHeaderNames.CONTENT_TYPE, type)
        .header("X-Content-Type-Options", "nosniff");
    return send(exchange, JsonMapper.shared().writeValueAsBytes(body));
  }

  public static Mono<Void> page(Exchange exchange, Message message) {
    return html(exchange, message.status(), Pages.HEADERS, Pages.render(message));
  }

  public static Mono<Void> html(
      Exchange exchange, int status, Map<String, String> headers, byte[] page) {
    headers.forEach(start(exchange, status)::header);
    return send(exchange, page);
  }

  public static Mono<Void> redirect(Exchange exchange, String location) {
    return redirect(exchange, RequestTraits.isGetOrHead(exchange) ? 302 : 303, location);
  }

  public static Mono<Void> redirect(Exchange exchange, int status, String location) {
    return start(exchange, status).header(HttpHeaderNames.LOCATION, location).send();
  }

  /** Refuses the request unless its method is one of {@code methods}. */
  public static void requireMethod(Exchange exchange, String... methods) {
    if (!Arrays.asList(methods).contains(exchange.request().method().name())) {
      String allowed = String.join(", ", methods);
      exchange.response().header(HttpHeaderNames.ALLOW, allowed);
      throw Refusal.METHOD_NOT_ALLOWED.because("This address takes only " + allowed + ".");
    }
  }

  private static HttpServerResponse start(Exchange exchange, int status) {
    return exchange
        .answer(HttpResponseStatus.valueOf(status))
        .header(HttpHeaderNames.CACHE_CONTROL, "no-store")
        .header("X-Request-Id", exchange.id());
  }

  private static Mono<Void> send(Exchange exchange, byte[] body) {
    HttpServerResponse response =
        exchange.response().header(HttpHeaderNames.CONTENT_LENGTH, Integer.toString(body.length));
    return exchange.request().method().equals(HttpMethod.HEAD)
        ? response.send()
        : response.sendByteArray(Mono.just(body)).then();
  }
}
