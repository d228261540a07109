package dev.gatehouse.gateway.exchange;

import dev.gatehouse.pages.Message;
import java.util.List;
import java.util.Locale;

/** The ways, other than a decision, in which a request can end. The codes are stable. */
public enum Refusal {
  BAD_REQUEST(400, "This request cannot be accepted"),
  AMBIGUOUS_FRAMING(400, "This request cannot be accepted"),
  REQUEST_LINE_TOO_LONG(414, "This address is too long"),
  HEADERS_TOO_LARGE(431, "This request's headers are too large"),
  REQUEST_TIMEOUT(408, "The request took too long"),
  CROSS_ORIGIN(403, "Another site may not make this request"),
  RATE_LIMITED(429, "Too many requests"),
  WAF_BLOCKED(403, "Blocked by the firewall"),
  BODY_TOO_LARGE(413, "This request is too large"),
  WAF_UNAVAILABLE(503, "The request could not be inspected"),
  UNKNOWN_HOST(404, "No application at this address"),
  NOT_FOUND(404, "Page not found"),
  METHOD_NOT_ALLOWED(405, "Method not allowed"),
  STALE_SIGN_IN(400, "This sign-in has expired"),
  SIGN_IN_REFUSED(403, "Sign-in was not completed"),
  SIGN_IN_FAILED(502, "Sign-in did not work"),
  SECOND_FACTOR_UNAVAILABLE(403, "A second factor is needed"),
  SIGN_IN_LOOP(508, "Sign-in goes round in a loop"),
  INVALID_TOKEN(401, "The access token is not accepted"),
  FORGED_HEADER(403, "This request cannot be accepted"),
  UNTRUSTED_PROXY(403, "Only a trusted proxy may ask"),
  NOT_READY(503, "Not ready yet"),
  SESSIONS_UNAVAILABLE(503, "Sessions are unavailable"),
  PROVIDER_UNAVAILABLE(503, "The identity provider is unavailable"),
  UPSTREAM_FAILED(502, "The application is not answering"),
  UNFILTERABLE(502, "The reply cannot be shown"),
  HIDDEN_RECORDS(403, "This change is not allowed"),
  UPSTREAM_TIMEOUT(504, "The application took too long"),
  UPSTREAM_UNAVAILABLE(503, "The application is unavailable"),
  PROXY_LOOP(508, "The request goes round in a loop"),
  INTERNAL_ERROR(503, "Something went wrong");

  private final int status;
  private final String title;

  Refusal(int status, String title) {
    this.status = status;
    this.title = title;
  }

  public String code() {
    return name().toLowerCase(Locale.ROOT);
  }

  /** {@code detail} is shown to the client. */
  public RefusalException because(String detail, Message.Link... links) {
    return new RefusalException(status, code(), title, detail, List.of(links));
  }

  public RefusalException withStatus(int other, String detail) {
    return new RefusalException(other, code(), title, detail, List.of());
  }
}
