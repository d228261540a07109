package dev.gatehouse.idp.listener;

import dev.gatehouse.config.keys.Secrets;
import dev.gatehouse.idp.core.Endpoints;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Ties a form's token to one page and one session. The library's token only has to match a cookie,
 * and a script on the same host, or over plain http on a sibling, can plant that cookie.
 *
 * @param keyedDigest one that only the provider's nodes can work out
 */
record FormTokens(UnaryOperator<String> keyedDigest) {

  /** {@code sessionId} is null if nobody is signed in. */
  String bind(String token, String endpoint, @Nullable String sessionId) {
    return isBound(endpoint, sessionId)
        ? token + "." + keyedDigest.apply(String.join(" ", "form", endpoint, sessionId, token))
        : token;
  }

  /** The library's token, if {@link #bind} has made {@code sent} for this page and session. */
  Optional<String> unbind(String sent, String endpoint, @Nullable String sessionId) {
    int dot = sent.indexOf('.');
    String token = dot < 0 ? sent : sent.substring(0, dot);
    return !isBound(endpoint, sessionId) || Secrets.same(bind(token, endpoint, sessionId), sent)
        ? Optional.of(token)
        : Optional.empty();
  }

  /** The sign-in form acts in nobody's name, and must outlast a sign-in in another tab. */
  private static boolean isBound(String endpoint, @Nullable String sessionId) {
    return sessionId != null && !endpoint.equals(Endpoints.SIGN_IN);
  }
}
