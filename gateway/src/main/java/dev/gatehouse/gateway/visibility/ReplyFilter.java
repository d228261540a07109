package dev.gatehouse.gateway.visibility;

import dev.gatehouse.gateway.exchange.Exchange;
import dev.gatehouse.gateway.exchange.Refusal;
import dev.gatehouse.gateway.exchange.Refused;
import dev.gatehouse.gateway.exchange.Rewriter;
import dev.gatehouse.policy.visibility.RecordsAt;
import dev.gatehouse.policy.visibility.View;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaderValues;
import io.netty.handler.codec.http.HttpHeaders;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Semaphore;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import java.util.zip.InflaterInputStream;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/**
 * Filters one reply. It is held whole, so that none of it leaves before all of it is understood.
 */
final class ReplyFilter implements Rewriter {
  private static final Duration PATIENCE = Duration.ofSeconds(60);
  private static final Pattern JSON =
      Pattern.compile("(?i)\\s*(application/(?:[\\w.-]+\\+)?json)\\s*(;.*)?");

  /**
   * They describe the unfiltered body, let a cache keep it, or have a proxy in front fetch another.
   */
  private static final Pattern TELLING =
      Pattern.compile(
          "(?i)etag|last-modified|expires|age|accept-ranges|content-(md5|range)|(.*-)?digest|(.*-)?cache-control|(surrogate|edge)-control|x-accel-.*|x-sendfile|trailer");

  private final Exchange exchange;
  private final Map<RecordsAt, View> views;
  private final int maxSize;
  private final Semaphore memory;
  private int taken;
  private boolean over;

  /** {@code memory} has a permit for each byte that all filters together may hold. */
  ReplyFilter(Exchange exchange, Map<RecordsAt, View> views, Semaphore memory) {
    this.exchange = exchange;
    this.views = views;
    this.maxSize = views.keySet().stream().mapToInt(RecordsAt::maxSize).min().orElseThrow();
    this.memory = memory;
  }

  static Refused refusal(String fault) {
    return Refusal.UNFILTERABLE.because(
        "The application's reply " + fault + ", so it cannot be filtered for you.");
  }

  /** The same for a record that is hidden and for one that is not there. */
  static Refused notFound() {
    return Refusal.NOT_FOUND.because("There is no such record.");
  }

  @Override
  public void request(HttpHeaders headers) {
    Stream.of("Range", "If-Range", "Request-Range", "A-IM", "Available-Dictionary")
        .forEach(headers::remove);
    if (exchange.isRead()) {
      Stream.of("If-None-Match", "If-Modified-Since", "If-Match", "If-Unmodified-Since")
          .forEach(headers::remove);
    }
    headers.set(HttpHeaderNames.ACCEPT_ENCODING, HttpHeaderValues.IDENTITY);
  }

  @Override
  public Mono<byte[]> response(int status, HttpHeaders headers, Flux<ByteBuf> body) {
    headers.names().stream().filter(TELLING.asMatchPredicate()).toList().forEach(headers::remove);
    headers.set(HttpHeaderNames.CACHE_CONTROL, "private, no-store");
    if (status == 404) {
      throw notFound();
    }
    if (status / 100 == 3 && status != 304) {
      return Mono.just(new byte[0]);
    }
    if (status == 204 || status >= 400) {
      return Mono.empty();
    }
    if (status < 200 || status == 206 || status == 226 || status == 304) {
      throw refusal("is not a whole document");
    }
    Matcher type = JSON.matcher(String.join(",", headers.getAll(HttpHeaderNames.CONTENT_TYPE)));
    String coding =
        String.join(",", headers.getAll(HttpHeaderNames.CONTENT_ENCODING))
            .strip()
            .toLowerCase(Locale.ROOT);
    if (!type.matches() || !coding.matches("|identity|(x-)?gzip|deflate")) {
      throw refusal(
          type.matches()
              ? "is compressed in a way that Gatehouse cannot undo"
              : "is not JSON by its Content-Type");
    }
    headers
        .remove(HttpHeaderNames.CONTENT_ENCODING)
        .remove(HttpHeaderNames.CONTENT_LENGTH)
        .set(HttpHeaderNames.CONTENT_TYPE, type.group(1));

    return body.collect(
            ByteArrayOutputStream::new, (held, piece) -> hold(held, ByteBufUtil.getBytes(piece)))
        .timeout(PATIENCE)
        .onErrorMap(
            failure -> !(failure instanceof Refused),
            failure -> refusal("broke off, or took too long"))
        .publishOn(Schedulers.parallel())
        .map(
            held -> {
              byte[] json =
                  coding.matches("|identity")
                      ? held.toByteArray()
                      : unpacked(held.toByteArray(), coding);
              for (Map.Entry<RecordsAt, View> one : views.entrySet()) {
                json = JsonRecords.filter(json, one.getKey().path(), one.getValue());
              }
              return json;
            });
  }

  private byte[] unpacked(byte[] packed, String coding) {
    ByteArrayOutputStream held = new ByteArrayOutputStream();
    InputStream bytes = new ByteArrayInputStream(packed);
    try (InputStream in =
        coding.equals("deflate") ? new InflaterInputStream(bytes) : new GZIPInputStream(bytes)) {
      for (byte[] piece = in.readNBytes(64 * 1024);
          piece.length > 0;
          piece = in.readNBytes(64 * 1024)) {
        hold(held, piece);
      }
    } catch (IOException e) {
      throw refusal("is not properly compressed");
    }
    return held.toByteArray();
  }

  private synchronized void hold(ByteArrayOutputStream held, byte[] piece) {
    if (held.size() + piece.length > maxSize) {
      throw refusal("is larger than its max-size");
    }
    if (over || !memory.tryAcquire(piece.length)) {
      throw Refusal.UNFILTERABLE.withStatus(
          503, "Too many large replies are being filtered. Try again in a moment.");
    }
    taken += piece.length;
    held.writeBytes(piece);
  }

  synchronized void release() {
    memory.release(taken);
    taken = 0;
    over = true;
  }
}
