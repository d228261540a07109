package dev.gatehouse.gateway.authenticate.oidc;

import com.google.common.base.Throwables;
import java.io.IOException;
import java.security.GeneralSecurityException;
import java.security.cert.CertPathBuilderException;
import java.util.concurrent.TimeoutException;
import org.springframework.core.io.buffer.DataBufferLimitException;
import org.springframework.security.oauth2.core.OAuth2AuthorizationException;

/**
 * Why something that needs the provider did not work. The message is for the log, and holds no
 * token.
 */
public final class ProviderFailure extends RuntimeException {
  private static final long serialVersionUID = 1L;

  /** What went wrong. */
  public enum Kind {
    /** No answer, or one that says nothing about the request. Trying again may work. */
    UNAVAILABLE,
    /** The provider does not accept the code or the refresh token. */
    STALE_GRANT,
    /** The provider refused for another reason, or we do not accept what it sent. */
    UNACCEPTABLE
  }

  private final Kind kind;

  private ProviderFailure(Kind kind, String message) {
    super(message, null, false, false);
    this.kind = kind;
  }

  static ProviderFailure unavailable(String cause) {
    return new ProviderFailure(Kind.UNAVAILABLE, cause);
  }

  public static ProviderFailure unacceptable(String cause) {
    return new ProviderFailure(Kind.UNACCEPTABLE, cause);
  }

  /** Sorts any failure of a call to the provider. */
  static ProviderFailure of(Throwable failure) {
    for (Throwable cause : Throwables.getCausalChain(failure)) {
      if (cause instanceof ProviderFailure known) {
        return known;
      }
      if (cause instanceof OAuth2AuthorizationException refusal) {
        String code = refusal.getError().getErrorCode();
        Kind kind =
            code.equals("invalid_grant")
                ? Kind.STALE_GRANT
                : code.matches("invalid_token_response|server_error|temporarily_unavailable")
                    ? Kind.UNAVAILABLE
                    : Kind.UNACCEPTABLE;
        return new ProviderFailure(
            kind,
            "the token endpoint answered "
                + code
                + (code.contains("client") ? "; check client-id and client-secret" : ""));
      }
    }
    Throwable root = Throwables.getRootCause(failure);
    if (root instanceof CertPathBuilderException) {
      return unavailable(
          "its certificate is from an unknown authority; for a private one set sign-in.ca");
    }
    // A parser's message can quote the answer, tokens and all.
    boolean safe =
        root instanceof IOException
            || root instanceof GeneralSecurityException
            || root instanceof DataBufferLimitException;
    return unavailable(
        root instanceof TimeoutException
            ? "no answer in time"
            : safe
                ? String.valueOf(root.getMessage())
                : "its answer cannot be read (" + root.getClass().getSimpleName() + ")");
  }

  public Kind kind() {
    return kind;
  }
}
