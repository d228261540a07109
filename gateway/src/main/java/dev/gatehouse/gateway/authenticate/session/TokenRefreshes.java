package dev.gatehouse.gateway.authenticate.session;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.google.common.collect.Comparators;
import dev.gatehouse.config.signin.ClaimNames;
import dev.gatehouse.config.signin.SignIn;
import dev.gatehouse.gateway.authenticate.oidc.Provider;
import dev.gatehouse.gateway.authenticate.oidc.ProviderFailure;
import dev.gatehouse.gateway.authenticate.oidc.ProviderIdentity;
import dev.gatehouse.gateway.authenticate.oidc.SignedTokens;
import dev.gatehouse.gateway.exchange.NowOrLater;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import reactor.core.publisher.Mono;

/** Refreshes a session's tokens once, however many requests find them due. It outlives reloads. */
public final class TokenRefreshes {
  private static final Logger LOG = LoggerFactory.getLogger(TokenRefreshes.class);
  private static final Duration RETRY = Duration.ofSeconds(10);

  private final SessionStore store;
  private final InstantSource clock;
  private final Map<String, CompletableFuture<Session>> running = new ConcurrentHashMap<>();

  public TokenRefreshes(SessionStore store, InstantSource clock) {
    this.store = store;
    this.clock = clock;
  }

  /**
   * The session to go on with, or empty if it has ended. Only an expired token makes a request
   * wait.
   */
  NowOrLater<Optional<Session>> current(
      String cookie, Session session, Provider provider, SignIn settings) {
    if (!session.isDue(clock.millis())) {
      return NowOrLater.now(Optional.of(session));
    }
    ProviderIdentity.Renewal renewal = requireNonNull(session.identity().renewal());
    CompletableFuture<Session> mine = new CompletableFuture<>();
    CompletableFuture<Session> other = running.putIfAbsent(cookie, mine);
    if (other == null) {
      // It runs to its end even if the client leaves, or a rotated refresh token would be lost.
      store
          .renew(cookie, latest -> refresh(latest, provider, settings.claims()), settings)
          .doOnTerminate(() -> running.remove(cookie, mine))
          .subscribe(mine::complete, mine::completeExceptionally, () -> mine.complete(null));
    }
    return clock.instant().isBefore(renewal.expires())
        ? NowOrLater.now(Optional.of(session))
        : NowOrLater.later(Mono.fromFuture(requireNonNullElse(other, mine), true).singleOptional());
  }

  private Mono<Session> refresh(Session session, Provider provider, ClaimNames names) {
    ProviderIdentity identity = session.identity();
    if (!session.isDue(clock.millis())) {
      return Mono.just(session);
    }
    return provider
        .refresh(identity, names)
        .doOnNext(
            renewed ->
                SignedTokens.require(
                    !renewed.idToken().equals(identity.idToken())
                        || renewed
                            .claims()
                            .text(names.login())
                            .equals(identity.claims().text(names.login())),
                    "userinfo gives another login, and no new ID token confirms it"))
        .onErrorResume(
            ProviderFailure.class,
            failure -> {
              LOG.info(
                  "a session of {} was not refreshed: {}",
                  identity.subject(),
                  failure.getMessage());
              return failure.kind() == ProviderFailure.Kind.UNAVAILABLE
                  ? Mono.just(identity)
                  : Mono.empty();
            })
        .mapNotNull(this::retryingUntilExpiry)
        .map(session::with);
  }

  /**
   * If the identity is still due, the provider was away: we try again soon, until its token
   * expires.
   */
  private @Nullable ProviderIdentity retryingUntilExpiry(ProviderIdentity identity) {
    ProviderIdentity.Renewal renewal = requireNonNull(identity.renewal());
    Instant now = clock.instant();
    if (now.isBefore(renewal.due())) {
      return identity;
    }
    return now.isBefore(renewal.expires())
        ? identity.withRenewal(
            new ProviderIdentity.Renewal(
                renewal.token(),
                Comparators.min(now.plus(RETRY), renewal.expires()),
                renewal.expires()))
        : null;
  }
}
