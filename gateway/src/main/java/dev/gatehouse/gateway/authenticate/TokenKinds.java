package dev.gatehouse.gateway.authenticate;

import com.nimbusds.jose.JWSHeader;
import dev.gatehouse.gateway.provider.Claims;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;

/** Tells an access token from the other tokens that a provider signs with the same key. */
final class TokenKinds {
  private TokenKinds() {}

  static boolean isAccessToken(JWSHeader header, Claims claims, String ownClientId) {
    String type =
        header.getType() == null
            ? "jwt"
            : header.getType().getType().toLowerCase(Locale.ROOT).replace("application/", "");
    if (!type.equals("jwt")) {
      return type.equals("at+jwt");
    }
    // Keycloak and Cognito say what a token is for.
    Optional<String> use = claims.text("typ").or(() -> claims.text("token_use"));
    if (use.isPresent()) {
      return use.get().matches("(?i)bearer|access");
    }
    if (Stream.of("nonce", "at_hash", "c_hash", "events").anyMatch(claims::has)) {
      return false;
    }
    // An ID token's audience is the client that it was issued to, and it has no scope.
    List<String> audience = claims.texts("aud");
    boolean forAClient =
        audience.contains(ownClientId) || claims.text("azp").filter(audience::contains).isPresent();
    boolean hasScope = claims.has("scope") || claims.has("scp");
    return hasScope
        || (!forAClient && Stream.of("client_id", "azp", "cid", "appid").anyMatch(claims::has));
  }
}
