package dev.gatehouse.gateway.forwardauth;

import dev.gatehouse.config.Application;
import dev.gatehouse.config.ForwardAuth;
import dev.gatehouse.config.IdentityHeader;
import dev.gatehouse.gateway.exchange.Arrival;
import dev.gatehouse.gateway.exchange.Exchange;
import dev.gatehouse.gateway.exchange.Refused;
import dev.gatehouse.gateway.signin.SignInFlow;
import dev.gatehouse.policy.path.Percent;
import io.netty.handler.codec.http.DefaultHttpHeaders;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpResponseStatus;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;

/** Words a decision for an edge proxy, which forwards the request itself if the status is 2xx. */
public final class EdgeAnswers {
  private static final String COOKIE = "X-Gatehouse-Cookie";

  private EdgeAnswers() {}

  /**
   * Every identity header is in the answer, empty ones too, so that the edge overwrites a client's.
   */
  public static Mono<Void> allow(
      Exchange exchange, Application application, Consumer<HttpHeaders> identity) {
    HttpHeaders answer = new DefaultHttpHeaders();
    identity.accept(answer);
    identityNames(application).stream()
        .filter(name -> !answer.contains(name))
        .forEach(name -> answer.add(name, ""));
    // Empty if the request has only ours. Traefik and Envoy cannot rename a header.
    String cookies = exchange.arrival().headers().get(HttpHeaderNames.COOKIE, "");
    answer.add(COOKIE, cookies).add("Cookie", cookies);
    exchange
        .answer(HttpResponseStatus.OK)
        .header(HttpHeaderNames.CACHE_CONTROL, "no-store")
        .header("X-Request-Id", exchange.id())
        .responseHeaders()
        .add(answer);
    return exchange.response().send();
  }

  private static List<String> identityNames(Application application) {
    return Stream.concat(
            Stream.concat(application.identityHeaders().stream(), IdentityHeader.DEFAULTS.stream())
                .map(IdentityHeader::name),
            Stream.of("X-Empowerid-Username", "X-Gatehouse-Assertion"))
        .toList();
  }

  /** Why the edge must not forward a request that the rules allow, if its headers give a reason. */
  public static @Nullable Refused forgedHeader(Exchange exchange, Application application) {
    Arrival arrival = exchange.arrival();
    return ForgedHeaders.in(
        exchange.request().requestHeaders(),
        arrival.site().identityNames(),
        identityNames(application),
        arrival.sentTarget());
  }

  /** nginx takes only 401 and 403 for a no, so the way to sign in goes in a header of the 401. */
  public static boolean canRedirect(Arrival arrival) {
    return !arrival.isQuestion() || arrival.site().forwardAuth() != ForwardAuth.X_ORIGINAL;
  }

  public static void offerSignIn(Exchange exchange, boolean secondFactor) {
    Arrival arrival = exchange.arrival();
    // Only what would end or change the parameter is escaped, to keep a long address within limits.
    String returnTo = Percent.encodeOctets(arrival.pathAndQuery(), "%&+");
    exchange
        .response()
        .header(
            HttpHeaderNames.LOCATION,
            arrival.site().origin()
                + SignInFlow.START_PATH
                + "?"
                + (secondFactor ? "mfa=true&" : "")
                + "rd="
                + returnTo);
  }
}
