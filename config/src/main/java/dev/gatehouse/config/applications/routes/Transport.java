package dev.gatehouse.config.applications.routes;

import dev.gatehouse.config.keys.Credential;
import java.security.cert.X509Certificate;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How connections to a backend are made and kept.
 *
 * @param trusted the authorities that an https backend must chain to; empty for the system's
 * @param clientCertificate shown to an https backend that asks for one
 * @param idle how long an unused connection stays in the pool
 * @param lifetime the age after which a connection is not used again
 */
public record Transport(
    boolean http2,
    List<X509Certificate> trusted,
    @Nullable Credential clientCertificate,
    Duration connectTimeout,
    Duration responseTimeout,
    Duration idle,
    Duration lifetime) {
  public static final Transport DEFAULT =
      new Transport(
          false,
          List.of(),
          null,
          Duration.ofSeconds(5),
          Duration.ofSeconds(60),
          Duration.ofSeconds(30),
          Duration.ofMinutes(5));
}
