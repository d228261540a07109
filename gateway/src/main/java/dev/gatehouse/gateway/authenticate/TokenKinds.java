package dev.gatehouse.gateway.authenticate;

import com.nimbusds.jose.JWSHeader;
import dev.gatehouse.gateway.provider.Claims;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;

/** Tells an access token from the other tokens that a provider signs with the same key. */
final class TokenKinds {
  private TokenKinds() {}

  static boolean isAccessToken(JWSHeader header, Claims claims) {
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
    // Issuer, audience and azp prove nothing: Google gives anyone an ID token for any audience.
    return !hasMarksOfAnother(claims)
        && Stream.of("scope", "scp", "client_id", "cid", "azpacr", "appidacr", "idtyp", "gty")
            .anyMatch(claims::has);
  }

  /** Some providers introspect ID tokens and refresh tokens too. */
  static boolean isAccessToken(Claims introspected) {
    return introspected
        .text("typ")
        .or(() -> introspected.text("token_type"))
        .map(type -> type.matches("(?i)bearer|access_token"))
        .orElse(!hasMarksOfAnother(introspected));
  }

  private static boolean hasMarksOfAnother(Claims claims) {
    return Stream.of("nonce", "at_hash", "c_hash", "events").anyMatch(claims::has);
  }
}
