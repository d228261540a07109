package dev.gatehouse.gateway.reply.visibility;

import com.google.common.collect.Maps;
import dev.gatehouse.gateway.exchange.Refusal;
import dev.gatehouse.gateway.forward.WriteLookUp;
import dev.gatehouse.policy.decision.RecordLocation;
import dev.gatehouse.policy.visibility.View;
import io.netty.buffer.ByteBuf;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaders;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** {@code guard-writes}: lets a write through only if a read of its address shows the record. */
final class WriteGuard implements WriteLookUp {
  /** They are about the write or its body, and could change or spoil the answer to a read. */
  private static final Pattern OF_THE_WRITE =
      Pattern.compile("(?i)(content|if)[-_.].*|(.*-)?digest|(x-)?idempotency-key|prefer|trailer");

  private final Map<RecordLocation, View> views;
  private final EffectiveMethods methods;
  private final BufferedReplies replies;

  private WriteGuard(
      Map<RecordLocation, View> views, EffectiveMethods methods, BufferedReplies replies) {
    this.views = views;
    this.methods = methods;
    this.replies = replies;
  }

  /** Null for a read, and where no guarded record can be hidden from this person. */
  static @Nullable WriteGuard of(
      Map<RecordLocation, View> views, EffectiveMethods methods, BufferedReplies replies) {
    Map<RecordLocation, View> guarded =
        Maps.filterEntries(views, one -> one.getKey().guardWrites() && one.getValue().canHide());
    if (guarded.isEmpty() || !methods.mayWrite()) {
      return null;
    }
    if (methods.inQuery()) {
      // The look-up has the same query, so it could itself be taken for the write.
      throw Refusal.BAD_REQUEST.because(
          "This address takes no _method parameter. Send the request with its real method.");
    }
    return new WriteGuard(guarded, methods, replies);
  }

  @Override
  public void request(HttpHeaders headers) {
    headers.names().stream()
        .filter(OF_THE_WRITE.asMatchPredicate().or(EffectiveMethods::isOverride))
        .toList()
        .forEach(headers::remove);
    BufferedReplies.askForWhole(headers);
    if (!headers.get(HttpHeaderNames.ACCEPT, "").contains("json")) {
      headers.set(HttpHeaderNames.ACCEPT, "application/json");
    }
    headers.set(HttpHeaderNames.CACHE_CONTROL, "no-cache");
  }

  @Override
  public Mono<Void> response(int status, HttpHeaders headers, Flux<ByteBuf> body) {
    if (status == 404) {
      return Mono.error(ReplyFilter.notFound());
    }
    if (status != 200) {
      return Mono.error(
          Refusal.UNFILTERABLE.because(
              "Nothing was changed: the record must be read first, and the application answered that with "
                  + status
                  + "."));
    }
    return replies
        .document(status, headers, body)
        .doOnNext(json -> views.forEach((place, view) -> judge(json, place, view)))
        .then();
  }

  /** A list may go on over other pages, so only adding to it is known to leave them alone. */
  private void judge(byte[] json, RecordLocation place, View view) {
    boolean mayFollow =
        switch (JsonRecords.find(json, place.path(), view)) {
          case RECORD -> true;
          case RECORD_WITH_HIDDEN_ONES -> false;
          case LIST -> methods.isOnly("POST");
        };
    if (!mayFollow) {
      throw Refusal.HIDDEN_RECORDS.because(
          "Nothing was changed: this request could change records that are hidden from you.");
    }
  }
}
