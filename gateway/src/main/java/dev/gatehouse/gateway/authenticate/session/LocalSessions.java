package dev.gatehouse.gateway.authenticate.session;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.RemovalCause;
import com.github.benmanes.caffeine.cache.stats.StatsCounter;
import com.google.common.collect.LinkedHashMultimap;
import com.google.common.collect.Multimaps;
import com.google.common.collect.SetMultimap;
import dev.gatehouse.config.signin.SignIn;
import dev.gatehouse.gateway.exchange.NowOrLater;
import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** Sessions in this node's memory. They are bounded in size, and outlive reloads. */
public final class LocalSessions implements SessionStore {
  private final Cache<String, Session> byCookie;

  /** The cookies under each {@link Session#label}, oldest first. */
  private final SetMultimap<String, String> byLabel =
      Multimaps.synchronizedSetMultimap(LinkedHashMultimap.create());

  private final Cache<String, Instant> signOuts =
      Caffeine.newBuilder().maximumSize(100_000).expireAfterWrite(REMEMBER_SIGN_OUT).build();
  private final InstantSource clock;

  public LocalSessions(StatsCounter counts, long maxBytes, InstantSource clock) {
    this.clock = clock;
    this.byCookie =
        Caffeine.newBuilder()
            .maximumWeight(maxBytes)
            .weigher((String cookie, Session session) -> session.weight())
            .recordStats(() -> counts)
            .executor(Runnable::run)
            .removalListener(this::forget)
            .build();
  }

  private void forget(@Nullable String cookie, @Nullable Session session, RemovalCause cause) {
    if (session != null && cause != RemovalCause.REPLACED) {
      session.labels().forEach(label -> byLabel.remove(label, cookie));
    }
  }

  @Override
  public NowOrLater<Optional<Session>> find(String cookie, boolean active, SignIn limits) {
    return NowOrLater.now(Optional.ofNullable(byCookie.getIfPresent(cookie)));
  }

  @Override
  public Mono<Void> start(String cookie, Session session, SignIn limits) {
    return Mono.fromRunnable(
        () -> {
          session.labels().forEach(label -> byLabel.put(label, cookie));
          byCookie.put(cookie, session);
          if (signOuts.getAllPresent(session.labels()).values().stream()
              .anyMatch(session.started()::isBefore)) {
            byCookie.invalidate(cookie);
          }
          List<String> own = cookies(session.labels().get(0));
          byCookie.invalidateAll(own.subList(0, Math.max(0, own.size() - MAX_PER_PERSON)));
        });
  }

  @Override
  public Mono<Void> end(String cookie) {
    return Mono.fromRunnable(() -> byCookie.invalidate(cookie));
  }

  @Override
  public Mono<Void> endAll(@Nullable String subject, @Nullable String providerSession) {
    return Mono.fromRunnable(
        () ->
            Session.labelsToEnd(subject, providerSession)
                .forEach(
                    label -> {
                      signOuts.put(label, clock.instant());
                      byCookie.invalidateAll(cookies(label));
                    }));
  }

  @Override
  public Mono<Session> renew(
      String cookie, Function<Session, Mono<Session>> renewal, SignIn limits) {
    return Mono.justOrEmpty(byCookie.getIfPresent(cookie))
        .flatMap(renewal)
        .filter(renewed -> byCookie.asMap().replace(cookie, renewed) != null)
        .switchIfEmpty(end(cookie).then(Mono.empty()));
  }

  @Override
  public Mono<Boolean> hasAny(String providerSession, Predicate<Session> isLive) {
    return Mono.fromSupplier(
        () ->
            cookies(Session.label(providerSession)).stream()
                .map(byCookie.policy()::getIfPresentQuietly)
                .anyMatch(session -> session != null && isLive.test(session)));
  }

  @Override
  public Flux<SessionSummary> summaries(Predicate<Session> isLive) {
    return Flux.fromIterable(byCookie.asMap().values()).filter(isLive).map(Session::summary);
  }

  @Override
  public void sweep(Predicate<Session> isDead) {
    byCookie.asMap().values().removeIf(isDead);
  }

  @Override
  public long count() {
    return byCookie.estimatedSize();
  }

  private List<String> cookies(String label) {
    synchronized (byLabel) {
      return List.copyOf(byLabel.get(label));
    }
  }

  @Override
  public void close() {}
}
