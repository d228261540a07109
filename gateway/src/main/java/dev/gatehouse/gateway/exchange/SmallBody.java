package dev.gatehouse.gateway.exchange;

import java.io.ByteArrayOutputStream;
import java.time.Duration;
import reactor.core.publisher.Mono;

/** Reads the whole body of a request that is meant for Gatehouse itself. */
public final class SmallBody {
  public static final int USUAL_KIB = 64;
  private static final Duration TIME = Duration.ofSeconds(10);

  private SmallBody() {}

  public static Mono<byte[]> read(Exchange exchange) {
    return read(exchange, USUAL_KIB);
  }

  public static Mono<byte[]> read(Exchange exchange, int mostKib) {
    if (!RequestTraits.hasBody(exchange)) {
      return Mono.just(new byte[0]);
    }
    return exchange
        .request()
        .receive()
        .asByteArray()
        .collect(
            ByteArrayOutputStream::new,
            (whole, piece) -> {
              if (whole.size() + piece.length > mostKib * 1024) {
                throw Refusal.BAD_REQUEST.because("The body is larger than " + mostKib + " KiB.");
              }
              whole.writeBytes(piece);
            })
        .map(ByteArrayOutputStream::toByteArray)
        .timeout(
            TIME,
            Mono.error(
                () ->
                    Refusal.REQUEST_TIMEOUT.because(
                        "The request's body stopped before it was complete.")));
  }
}
