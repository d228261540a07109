package dev.gatehouse.gateway.reply.visibility;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.gatehouse.gateway.exchange.Refusal;
import dev.gatehouse.gateway.exchange.RefusalException;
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
import java.util.concurrent.Semaphore;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import java.util.zip.InflaterInputStream;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/** Reads the replies for one request whole and unpacked, and counts them until it has ended. */
final class BufferedReplies {
  private static final Duration PATIENCE = Duration.ofSeconds(60);
  private static final Pattern JSON =
      Pattern.compile("(?i)\\s*(application/(?:[\\w.-]+\\+)?json)\\s*(;.*)?");

  private final int maxSize;
  private final Semaphore memory;
  private int taken;
  private boolean over;

  /** {@code memory} has a permit for each byte that all requests together may hold. */
  BufferedReplies(int maxSize, Semaphore memory) {
    this.maxSize = maxSize;
    this.memory = memory;
  }

  /** Changes a request so that its reply is all of a document, and not compressed. */
  static void askForWhole(HttpHeaders request) {
    Stream.of("Range", "If-Range", "Request-Range", "A-IM", "Available-Dictionary")
        .forEach(request::remove);
    request.set(HttpHeaderNames.ACCEPT_ENCODING, HttpHeaderValues.IDENTITY);
  }

  static String contentType(HttpHeaders reply) {
    return String.join(",", reply.getAll(HttpHeaderNames.CONTENT_TYPE));
  }

  /** The media type without its parameters, if it is one of JSON's. */
  static @Nullable String jsonType(HttpHeaders reply) {
    Matcher type = JSON.matcher(contentType(reply));
    return type.matches() ? type.group(1) : null;
  }

  /** A successful reply's body: JSON by its type, or no bytes if it is blank. */
  Mono<byte[]> document(int status, HttpHeaders headers, Flux<ByteBuf> body) {
    if (status / 100 != 2 || status == 206 || status == 226) {
      return Mono.error(ReplyFilter.refusal("is not a whole document"));
    }
    if (jsonType(headers) != null) {
      return read(headers, body).map(json -> isBlank(json) ? new byte[0] : json);
    }
    // Only its end shows that it is empty, but its first letter shows that it is not.
    Flux<ByteBuf> blank =
        body.doOnNext(
            piece -> {
              if (!piece.toString(ISO_8859_1).isBlank()) {
                throw ReplyFilter.refusal("is not JSON by its Content-Type");
              }
            });
    return read(headers, blank).thenReturn(new byte[0]);
  }

  private static boolean isBlank(byte[] bytes) {
    for (byte one : bytes) {
      if (!Character.isWhitespace(one)) {
        return false;
      }
    }
    return true;
  }

  /** Gives the body off the event loop, or signals {@link RefusalException}. */
  Mono<byte[]> read(HttpHeaders headers, Flux<ByteBuf> body) {
    String coding =
        String.join(",", headers.getAll(HttpHeaderNames.CONTENT_ENCODING))
            .strip()
            .toLowerCase(Locale.ROOT);
    return body.collect(
            ByteArrayOutputStream::new, (held, piece) -> hold(held, ByteBufUtil.getBytes(piece)))
        .timeout(PATIENCE)
        .onErrorMap(
            failure -> !(failure instanceof RefusalException),
            failure -> ReplyFilter.refusal("broke off, or took too long"))
        .publishOn(Schedulers.parallel())
        .map(held -> unpacked(held.toByteArray(), coding));
  }

  private byte[] unpacked(byte[] packed, String coding) {
    if (packed.length == 0 || coding.matches("|identity")) {
      return packed;
    }
    if (!coding.matches("(x-)?gzip|deflate")) {
      throw ReplyFilter.refusal("is compressed in a way that Gatehouse cannot undo");
    }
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
      throw ReplyFilter.refusal("is not properly compressed");
    }
    return held.toByteArray();
  }

  private synchronized void hold(ByteArrayOutputStream held, byte[] piece) {
    if (held.size() + piece.length > maxSize) {
      throw ReplyFilter.refusal("is larger than its max-size");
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
