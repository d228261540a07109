package dev.gatehouse.gateway.guard.ratelimit;

import static dev.gatehouse.gateway.exchange.StageResult.GO_ON;

import dev.gatehouse.config.applications.Application;
import dev.gatehouse.config.applications.ratelimit.RateLimit;
import dev.gatehouse.gateway.exchange.Caller;
import dev.gatehouse.gateway.exchange.Exchange;
import dev.gatehouse.gateway.exchange.NowOrLater;
import dev.gatehouse.gateway.exchange.Refusal;
import dev.gatehouse.gateway.exchange.Stage;
import dev.gatehouse.gateway.exchange.StageResult;
import dev.gatehouse.policy.facts.Person;
import io.netty.handler.codec.http.HttpHeaderNames;
import java.net.InetAddress;
import java.time.Duration;
import java.util.HexFormat;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;

/**
 * Counts a request against each of {@code limits} that is for it, and denies it at the first that
 * is used up.
 */
public record RateLimitStage(Application application, List<RateLimit> limits, Buckets buckets)
    implements Stage {
  /** With the limits that need not know who is asking, and so can come first. */
  public static RateLimitStage byAddress(Application application, Buckets buckets) {
    return with(limit -> limit.by() == RateLimit.By.ADDRESS, application, buckets);
  }

  /** With all the others. */
  public static RateLimitStage byCaller(Application application, Buckets buckets) {
    return with(limit -> limit.by() != RateLimit.By.ADDRESS, application, buckets);
  }

  private static RateLimitStage with(
      Predicate<RateLimit> kind, Application application, Buckets buckets) {
    return new RateLimitStage(
        application, application.rateLimits().stream().filter(kind).toList(), buckets);
  }

  @Override
  public StageResult run(Exchange exchange) {
    NowOrLater<StageResult> counted = NowOrLater.now(GO_ON);
    Set<String> matching = null;
    for (RateLimit limit : limits) {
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
          counted.flatMap(
              soFar ->
                  soFar instanceof StageResult.GoOn
                      ? count(exchange, limit)
                      : NowOrLater.now(soFar));
    }
    return counted.then(result -> result);
  }

  private NowOrLater<StageResult> count(Exchange exchange, RateLimit limit) {
    return buckets
        .take(
            application.name(),
            limit,
            who(limit.by(), exchange.caller(), exchange.canonical().client().address()))
        .map(wait -> wait.isZero() ? GO_ON : deny(exchange, limit, wait));
  }

  static String who(RateLimit.By by, Caller caller, InetAddress address) {
    String client = caller.proof().client();
    Person person = caller.person();
    if (by == RateLimit.By.CLIENT && client != null) {
      return "client " + client;
    }
    // One IPv6 subscriber has a whole /64.
    return person != null && by != RateLimit.By.ADDRESS
        ? "user " + person.login()
        : "address "
            + HexFormat.of()
                .formatHex(address.getAddress(), 0, Math.min(8, address.getAddress().length));
  }

  private static StageResult deny(Exchange exchange, RateLimit limit, Duration wait) {
    long seconds = wait.minusNanos(1).toSeconds() + 1;
    exchange.response().header(HttpHeaderNames.RETRY_AFTER, Long.toString(seconds));
    return new StageResult.RefuseAndAudit(
        Refusal.RATE_LIMITED.because(
            "Try again in " + seconds + (seconds == 1 ? " second." : " seconds.")),
        limit.subcomponent());
  }
}
