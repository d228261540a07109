package dev.gatehouse.gateway.reply.forwardauth;

import dev.gatehouse.config.applications.Application;
import dev.gatehouse.config.applications.ForwardAuth;
import dev.gatehouse.config.applications.headers.IdentityHeader;
import dev.gatehouse.gateway.authenticate.signin.SignInFlow;
import dev.gatehouse.gateway.exchange.CanonicalRequest;
import dev.gatehouse.gateway.exchange.Exchange;
import dev.gatehouse.gateway.exchange.Refused;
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
public final class ForwardAuthReplies {
  private static final String COOKIE = "X-Gatehouse-Cookie";

  private ForwardAuthReplies() {}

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
    String cookies = exchange.canonical().headers().get(HttpHeaderNames.COOKIE, "");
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
    CanonicalRequest canonical = exchange.canonical();
    return ForgedHeaders.in(
        exchange.request().requestHeaders(),
        canonical.site().identityNames(),
        identityNames(application),
        canonical.sentTarget());
  }

  /** nginx takes only 401 and 403 for a no, so the way to sign in goes in a header of the 401. */
  public static boolean canRedirect(CanonicalRequest canonical) {
    return !canonical.isForwardAuth() || canonical.site().forwardAuth() != ForwardAuth.X_ORIGINAL;
  }

  public static void offerSignIn(Exchange exchange, boolean secondFactor) {
    CanonicalRequest canonical = exchange.canonical();
    // Only what would end or change the parameter is escaped, to keep a long address within limits.
    String returnTo = Percent.encodeOctets(canonical.pathAndQuery(), "%&+");
    exchange
        .response()
        .header(
            HttpHeaderNames.LOCATION,
            canonical.site().origin()
                + SignInFlow.START_PATH
                + "?"
                + (secondFactor ? "mfa=true&" : "")
                + "rd="
                + returnTo);
  }
}
