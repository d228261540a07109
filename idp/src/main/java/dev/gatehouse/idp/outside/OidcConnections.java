package dev.gatehouse.idp.outside;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.google.common.base.Ascii;
import com.google.common.base.CharMatcher;
import com.google.common.base.Throwables;
import com.google.common.util.concurrent.Uninterruptibles;
import dev.gatehouse.config.idp.OutsideProvider;
import dev.gatehouse.idp.core.Endpoints;
import dev.gatehouse.idp.core.IdpContext;
import java.time.Duration;
import java.util.concurrent.Semaphore;
import java.util.function.Function;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.web.client.RestClientResponseException;
import tools.jackson.core.JacksonException;

/** Keeps an {@link OidcConnection} to each outside provider, and bounds the calls under way. */
public final class OidcConnections {
  private static final Logger LOG = LoggerFactory.getLogger(OidcConnections.class);

  private final IdpContext context;

  /** A provider that is slow can hold only some of our threads. */
  private final Semaphore calls = new Semaphore(12);

  private final Cache<OutsideProvider, OidcConnection> connections =
      Caffeine.newBuilder().maximumSize(100).expireAfterWrite(Duration.ofHours(1)).build();

  public OidcConnections(IdpContext context) {
    this.context = context;
  }

  /** Any failure is logged, and thrown as an {@link OutsideRefusal}. */
  <T> T call(OutsideProvider provider, Function<OidcConnection, T> work) {
    if (!Uninterruptibles.tryAcquireUninterruptibly(calls, Duration.ofSeconds(1))) {
      throw OutsideRefusal.unavailable(provider);
    }
    try {
      return work.apply(
          connections.get(
              provider,
              unused ->
                  new OidcConnection(
                      provider,
                      context.url(Endpoints.UPSTREAM_CALLBACK + provider.name()),
                      context::now)));
    } catch (RuntimeException e) {
      LOG.warn("the upstream {} cannot be used: {}", provider.name(), causeOf(e));
      throw OutsideRefusal.unavailable(provider);
    } finally {
      calls.release();
    }
  }

  /** Leaves out what could quote a reply's body, where tokens are. */
  private static String causeOf(RuntimeException failure) {
    Throwable root = Throwables.getRootCause(failure);
    String text =
        root instanceof RestClientResponseException reply
            ? "it answered " + reply.getStatusCode().value()
            : root instanceof JacksonException
                ? "its answer is not the JSON that was expected"
                : root.toString();
    return Ascii.truncate(CharMatcher.javaIsoControl().replaceFrom(text, ' '), 300, "...");
  }
}
