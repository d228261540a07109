package dev.gatehouse.gateway.guard.ratelimit;

import dev.gatehouse.config.applications.Application;
import dev.gatehouse.config.applications.ratelimit.RateLimit;
import dev.gatehouse.gateway.exchange.Caller;
import dev.gatehouse.gateway.exchange.Exchange;
import dev.gatehouse.gateway.exchange.Refusal;
import dev.gatehouse.gateway.exchange.Refused;
import dev.gatehouse.gateway.observe.Audit;
import dev.gatehouse.policy.facts.Person;
import io.netty.handler.codec.http.HttpHeaderNames;
import java.net.InetAddress;
import java.time.Duration;
import java.util.HexFormat;
import java.util.Set;
import java.util.function.Predicate;
import reactor.core.publisher.Mono;

/**
 * Counts a request against each limit that is for it, and refuses it at the first that is used up.
 */
public final class RateLimits {
  private final Buckets buckets;
  private final Audit audit;

  public RateLimits(Buckets buckets, Audit audit) {
    this.buckets = buckets;
    this.audit = audit;
  }

  /** The limits that need not know who is asking, and so can come first. */
  public Mono<Void> byAddress(Exchange exchange, Application application) {
    return count(exchange, application, by -> by == RateLimit.By.ADDRESS, new Caller.Anonymous());
  }

  /** All the others. */
  public Mono<Void> byCaller(Exchange exchange, Application application, Caller caller) {
    return count(exchange, application, by -> by != RateLimit.By.ADDRESS, caller);
  }

  private Mono<Void> count(
      Exchange exchange, Application application, Predicate<RateLimit.By> kinds, Caller caller) {
    Mono<Void> counted = Mono.empty();
    Set<String> matching = null;
    for (RateLimit limit : application.rateLimits()) {
      if (!kinds.test(limit.by())) {
        continue;
      }
      if (limit.subcomponent() != null) {
        matching =
            matching != null
                ? matching
                : application.rules().matching(exchange.canonical().target().path());
        if (!matching.contains(limit.subcomponent())) {
          continue;
        }
      }
      counted =
          counted
              .then(
                  Mono.defer(
                      () ->
                          buckets.take(
                              application.name(),
                              limit,
                              who(limit.by(), caller, exchange.canonical().client().address()))))
              .flatMap(
                  wait -> wait.isZero() ? Mono.empty() : Mono.error(refuse(exchange, limit, wait)));
    }
    return counted;
  }

  static String who(RateLimit.By by, Caller caller, InetAddress address) {
    String client = caller.proof().client();
    Person person = caller.person();
    if (by == RateLimit.By.CLIENT && client != null) {
      return "client " + client;
    }
    // One IPv6 subscriber has a whole /64.
    return person != null
        ? "user " + person.login()
        : "address "
            + HexFormat.of()
                .formatHex(address.getAddress(), 0, Math.min(8, address.getAddress().length));
  }

  private Refused refuse(Exchange exchange, RateLimit limit, Duration wait) {
    long seconds = wait.minusNanos(1).toSeconds() + 1;
    exchange.response().header(HttpHeaderNames.RETRY_AFTER, Long.toString(seconds));
    audit.denial(exchange, limit.subcomponent(), Refusal.RATE_LIMITED.code());
    return Refusal.RATE_LIMITED.because(
        "Try again in " + seconds + (seconds == 1 ? " second." : " seconds."));
  }
}
