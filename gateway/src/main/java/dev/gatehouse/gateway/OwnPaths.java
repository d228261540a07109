package dev.gatehouse.gateway;

import dev.gatehouse.config.signin.SignIn;
import dev.gatehouse.config.values.ReservedPath;
import dev.gatehouse.gateway.authenticate.signin.SignInFlow;
import dev.gatehouse.gateway.authenticate.signin.SignOutFlow;
import dev.gatehouse.gateway.exchange.CanonicalRequest;
import dev.gatehouse.gateway.exchange.Exchange;
import dev.gatehouse.gateway.exchange.Refusal;
import dev.gatehouse.gateway.forward.identity.AssertionKey;
import dev.gatehouse.policy.path.Reading;
import java.util.Map;
import java.util.function.Function;
import reactor.core.publisher.Mono;

/**
 * The paths that Gatehouse answers itself on each application's host. They never reach a backend.
 */
final class OwnPaths {
  private static final ReservedPath RESERVED = ReservedPath.of("/.gatehouse");

  private final Map<ReservedPath, Function<Exchange, Mono<Void>>> handlers;
  private final SignIn settings;

  OwnPaths(SignIn settings, SignInFlow signIn, SignOutFlow signOut, AssertionKey assertionKey) {
    this.settings = settings;
    this.handlers =
        Map.of(
            settings.callback(),
            signIn::finish,
            settings.logout(),
            signOut::begin,
            ReservedPath.of(SignIn.SIGNED_OUT_PATH),
            signOut::finish,
            ReservedPath.of("/.gatehouse/jwks.json"),
            assertionKey::publish,
            ReservedPath.of(SignInFlow.START_PATH),
            signIn::start);
  }

  boolean covers(CanonicalRequest canonical) {
    Reading path = canonical.target().path().plain();
    return RESERVED.covers(path) || settings.callback().is(path) || settings.logout().is(path);
  }

  Mono<Void> answer(Exchange exchange) {
    CanonicalRequest canonical = exchange.canonical();
    return handlers.entrySet().stream()
        .filter(
            own ->
                canonical.site().application() != null
                    && own.getKey().is(canonical.target().path().plain()))
        .findFirst()
        .orElseThrow(() -> Refusal.NOT_FOUND.because("Gatehouse has no page at this address."))
        .getValue()
        .apply(exchange);
  }
}
