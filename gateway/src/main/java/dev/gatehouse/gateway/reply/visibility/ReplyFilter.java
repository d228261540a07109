package dev.gatehouse.gateway.reply.visibility;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.gatehouse.gateway.exchange.Refusal;
import dev.gatehouse.gateway.exchange.RefusalException;
import dev.gatehouse.policy.decision.RecordLocation;
import dev.gatehouse.policy.visibility.View;
import io.netty.buffer.ByteBuf;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaders;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/**
 * Filters one reply. It is held whole, so that none of it leaves before all of it is understood.
 */
final class ReplyFilter {
  private static final byte[] NOTHING = {};
  private static final Pattern PLAIN_TEXT = Pattern.compile("(?i)\\s*(text/plain\\s*(;[^,]*)?)?");

  /**
   * They describe the unfiltered body, let a cache keep it, or have a proxy in front fetch another.
   */
  private static final Pattern TELLING =
      Pattern.compile(
          "(?i)etag|last-modified|expires|age|accept-ranges|content-(md5|range)|(.*-)?digest|(.*-)?cache-control|(surrogate|edge)-control|x-accel-.*|x-sendfile|trailer");

  private final Map<RecordLocation, View> views;
  private final EffectiveMethods methods;
  private final BufferedReplies replies;

  ReplyFilter(Map<RecordLocation, View> views, EffectiveMethods methods, BufferedReplies replies) {
    this.views = views;
    this.methods = methods;
    this.replies = replies;
  }

  static RefusalException refusal(String fault) {
    return Refusal.UNFILTERABLE.because(
        "The application's reply " + fault + ", so it cannot be filtered for you.");
  }

  /** The same for a record that is hidden and for one that is not there. */
  static RefusalException notFound() {
    return Refusal.NOT_FOUND.because("There is no such record.");
  }

  /** What must be asked of the backend before it gets the request, if anything. */
  @Nullable WriteGuard writeGuard() {
    return WriteGuard.of(views, methods, replies);
  }

  /** Changes the headers that the backend gets. */
  void request(HttpHeaders headers) {
    BufferedReplies.askForWhole(headers);
    if (methods.named().contains("GET")) {
      Stream.of("If-None-Match", "If-Modified-Since", "If-Match", "If-Unmodified-Since")
          .forEach(headers::remove);
    }
  }

  /**
   * Changes the reply's headers, and gives its new body; or nothing, to let the old one pass. The
   * pieces are only borrowed.
   */
  Mono<byte[]> response(int status, HttpHeaders headers, Flux<ByteBuf> body) {
    headers.names().stream().filter(TELLING.asMatchPredicate()).toList().forEach(headers::remove);
    headers.set(HttpHeaderNames.CACHE_CONTROL, "private, no-store");
    if (status == 404) {
      throw notFound();
    }
    if (status == 204 || (status >= 400 && views.values().stream().allMatch(View::showsAll))) {
      return Mono.empty();
    }
    Mono<byte[]> filtered;
    if (status / 100 == 3 && status != 304) {
      filtered = Mono.just(NOTHING);
    } else if (status >= 400) {
      filtered = error(headers, body).onErrorReturn(RefusalException.class, NOTHING);
    } else if (status / 100 == 2 && methods.isOnly("OPTIONS")) {
      // What it has to say is in its headers.
      filtered = success(status, headers, body).onErrorReturn(RefusalException.class, NOTHING);
    } else {
      filtered = success(status, headers, body);
    }
    return filtered.doOnNext(bytes -> describe(bytes, headers));
  }

  private Mono<byte[]> success(int status, HttpHeaders headers, Flux<ByteBuf> body) {
    return replies
        .document(status, headers, body)
        .map(json -> json.length == 0 ? json : underEachView(json, JsonRecords::filter));
  }

  /** The client picks the format, so one that cannot be filtered must not pass. */
  private Mono<byte[]> error(HttpHeaders headers, Flux<ByteBuf> body) {
    if (BufferedReplies.jsonType(headers) != null) {
      return replies.read(headers, body).map(json -> underEachView(json, JsonRecords::filterError));
    }
    return PLAIN_TEXT.matcher(BufferedReplies.contentType(headers)).matches()
        ? replies.read(headers, body).map(text -> isHarmless(text) ? text : NOTHING)
        : Mono.just(NOTHING);
  }

  private boolean isHarmless(byte[] bytes) {
    String text = new String(bytes, UTF_8);
    // In UTF-16 the names would not be found.
    return text.indexOf('\0') < 0
        && views.values().stream().noneMatch(view -> view.mayBeGivenAwayBy(text));
  }

  private byte[] underEachView(byte[] json, JsonRecords.Filter filter) {
    byte[] result = json;
    for (Map.Entry<RecordLocation, View> one : views.entrySet()) {
      result = filter.apply(result, one.getKey().path(), one.getValue());
    }
    return result;
  }

  private static void describe(byte[] body, HttpHeaders headers) {
    String jsonType = BufferedReplies.jsonType(headers);
    headers.remove(HttpHeaderNames.CONTENT_ENCODING).remove(HttpHeaderNames.CONTENT_LENGTH);
    if (body.length == 0) {
      headers.remove(HttpHeaderNames.CONTENT_TYPE);
    } else if (jsonType != null) {
      headers.set(HttpHeaderNames.CONTENT_TYPE, jsonType);
    }
  }
}
