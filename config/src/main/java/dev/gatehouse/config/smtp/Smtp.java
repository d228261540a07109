package dev.gatehouse.config.smtp;

import java.security.cert.X509Certificate;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The server that takes Gatehouse's mail.
 *
 * @param user null if the server needs no sign-in
 * @param trusted the authorities that its certificate must chain to; empty for the system's
 */
public record Smtp(
    String host,
    int port,
    Tls tls,
    String from,
    @Nullable String user,
    String password,
    List<X509Certificate> trusted) {

  /** How the connection is protected. */
  public enum Tls {
    STARTTLS,
    IMPLICIT,
    NONE
  }

  @Override
  public String toString() {
    return host + ":" + port;
  }
}
