package dev.gatehouse.gateway;

import dev.gatehouse.config.OwnPath;
import dev.gatehouse.config.SignIn;
import dev.gatehouse.gateway.exchange.Arrival;
import dev.gatehouse.gateway.exchange.Exchange;
import dev.gatehouse.gateway.exchange.Refusal;
import dev.gatehouse.gateway.identity.AssertionKey;
import dev.gatehouse.gateway.signin.SignInFlow;
import dev.gatehouse.gateway.signin.SignOutFlow;
import dev.gatehouse.policy.path.Reading;
import java.util.Map;
import java.util.function.Function;
import reactor.core.publisher.Mono;

/**
 * The paths that Gatehouse answers itself on each application's host. They never reach a backend.
 */
final class OwnPaths {
  private static final OwnPath RESERVED = OwnPath.of("/.gatehouse");

  private final Map<OwnPath, Function<Exchange, Mono<Void>>> handlers;
  private final SignIn settings;

  OwnPaths(SignIn settings, SignInFlow signIn, SignOutFlow signOut, AssertionKey assertionKey) {
    this.settings = settings;
    this.handlers =
        Map.of(
            settings.callback(),
            signIn::finish,
            settings.logout(),
            signOut::begin,
            OwnPath.of(SignIn.SIGNED_OUT_PATH),
            signOut::finish,
            OwnPath.of("/.gatehouse/jwks.json"),
            assertionKey::publish,
            OwnPath.of(SignInFlow.START_PATH),
            signIn::start);
  }

  boolean covers(Arrival arrival) {
    Reading path = arrival.target().path().plain();
    return RESERVED.covers(path) || settings.callback().is(path) || settings.logout().is(path);
  }

  Mono<Void> answer(Exchange exchange) {
    Arrival arrival = exchange.arrival();
    return handlers.entrySet().stream()
        .filter(
            own ->
                arrival.site().application() != null
                    && own.getKey().is(arrival.target().path().plain()))
        .findFirst()
        .orElseThrow(() -> Refusal.NOT_FOUND.because("Gatehouse has no page at this address."))
        .getValue()
        .apply(exchange);
  }
}
