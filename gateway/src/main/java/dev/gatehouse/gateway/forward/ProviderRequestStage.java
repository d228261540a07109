package dev.gatehouse.gateway.forward;

import static dev.gatehouse.gateway.exchange.StageResult.GO_ON;

import dev.gatehouse.config.idp.ProviderLink;
import dev.gatehouse.config.values.CookieNames;
import dev.gatehouse.gateway.exchange.CanonicalRequest;
import dev.gatehouse.gateway.exchange.Exchange;
import dev.gatehouse.gateway.exchange.RequestTraits;
import dev.gatehouse.gateway.exchange.SmallBody;
import dev.gatehouse.gateway.exchange.Stage;
import dev.gatehouse.gateway.exchange.StageResult;
import io.netty.buffer.Unpooled;
import io.netty.handler.codec.http.HttpHeaderNames;
import java.util.stream.Collectors;
import reactor.core.publisher.Flux;

/**
 * Readies a request for the embedded provider: its cookies, its access key, and the whole body. The
 * provider has a thread for each request, which a slow client must not be able to hold.
 *
 * @param takesAssertions whether it has a SAML upstream
 */
public record ProviderRequestStage(ProviderLink link, boolean takesAssertions) implements Stage {
  /** Room for a SAML response with many groups. */
  private static final int ASSERTION_KIB = 256;

  @Override
  public StageResult run(Exchange exchange) {
    CanonicalRequest request = exchange.canonical();
    String cookies =
        request.ownCookies().entrySet().stream()
            .filter(cookie -> CookieNames.isProviders(cookie.getKey()))
            .map(cookie -> cookie.getKey() + "=" + cookie.getValue())
            .collect(Collectors.joining("; "));
    exchange.changeBackendHeaders(
        headers ->
            headers
                .set(HttpHeaderNames.COOKIE, cookies)
                .set(ProviderLink.ACCESS_HEADER, link.accessKey()));
    if (!RequestTraits.hasBody(exchange)) {
      return GO_ON;
    }
    boolean isAssertion = takesAssertions && request.target().path().raw().contains("/saml/acs/");
    return StageResult.goOnAfter(
        SmallBody.read(exchange, isAssertion ? ASSERTION_KIB : SmallBody.USUAL_KIB)
            .doOnNext(
                body ->
                    exchange.replayBody(
                        Flux.defer(() -> Flux.just(Unpooled.wrappedBuffer(body))))));
  }
}
