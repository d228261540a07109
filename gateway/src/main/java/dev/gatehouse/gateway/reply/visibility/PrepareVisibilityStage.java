package dev.gatehouse.gateway.reply.visibility;

import static dev.gatehouse.gateway.exchange.StageResult.GO_ON;

import com.google.common.collect.Maps;
import com.google.common.primitives.Ints;
import dev.gatehouse.gateway.exchange.CanonicalRequest;
import dev.gatehouse.gateway.exchange.Exchange;
import dev.gatehouse.gateway.exchange.Refusal;
import dev.gatehouse.gateway.exchange.RequestTraits;
import dev.gatehouse.gateway.exchange.Stage;
import dev.gatehouse.gateway.exchange.StageResult;
import dev.gatehouse.policy.decision.RecordLocation;
import dev.gatehouse.policy.decision.Rules;
import io.netty.handler.codec.http.HttpHeaderNames;
import java.util.List;
import java.util.concurrent.Semaphore;

/**
 * Works out the filter for a path with {@code visibility}, and refuses a request whose reply could
 * not be filtered.
 */
public record PrepareVisibilityStage(Rules rules, CallerViews views) implements Stage {
  /** Shared by all configurations. Filtering needs a few times as much again. */
  private static final Semaphore MEMORY =
      new Semaphore(Ints.saturatedCast(Runtime.getRuntime().maxMemory() / 8));

  @Override
  public StageResult run(Exchange exchange) {
    CanonicalRequest request = exchange.canonical();
    List<RecordLocation> places = rules.visibility(request.target().path());
    if (places.isEmpty()) {
      return GO_ON;
    }
    EffectiveMethods methods =
        EffectiveMethods.of(request.method(), request.headers(), request.target().query());
    if (methods.named().contains("HEAD")) {
      // Its status would tell whether a hidden record is there.
      exchange.response().header(HttpHeaderNames.ALLOW, "GET");
      return new StageResult.Refuse(
          Refusal.METHOD_NOT_ALLOWED.because("This address takes GET, but not HEAD."));
    }
    if (RequestTraits.isWebSocket(exchange)) {
      return new StageResult.Refuse(ReplyFilter.refusal("would be a WebSocket"));
    }
    BufferedReplies replies =
        new BufferedReplies(
            places.stream().mapToInt(RecordLocation::maxSize).min().orElseThrow(), MEMORY);
    exchange.onEnd(replies::release);
    ReplyFilter filter =
        new ReplyFilter(
            Maps.toMap(places, place -> views.of(place.type(), exchange)), methods, replies);
    exchange.attach(ReplyFilter.class, filter);
    exchange.changeBackendHeaders(filter::request);
    WriteGuard guard = filter.writeGuard();
    if (guard != null) {
      exchange.attach(WriteGuard.class, guard);
    }
    return GO_ON;
  }
}
