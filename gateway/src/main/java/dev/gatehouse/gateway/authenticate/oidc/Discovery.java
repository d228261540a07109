package dev.gatehouse.gateway.authenticate.oidc;

import com.google.common.base.CharMatcher;
import com.google.common.base.Strings;
import dev.gatehouse.config.signin.Oidc;
import java.net.URI;
import java.time.InstantSource;
import java.util.List;
import java.util.Optional;
import org.springframework.security.oauth2.client.registration.ClientRegistration;
import org.springframework.security.oauth2.core.AuthorizationGrantType;
import org.springframework.security.oauth2.core.ClientAuthenticationMethod;
import reactor.core.publisher.Mono;

/** What a provider's discovery document says. */
record Discovery(
    String issuer, Claims document, ClientRegistration registration, SignedTokens tokens) {

  static Discovery of(
      Claims document, Oidc settings, ProviderHttpClient channel, InstantSource clock) {
    String issuer = required(document, "issuer");
    String expected = settings.issuer();
    if (expected != null
        && !CharMatcher.is('/')
            .trimTrailingFrom(expected)
            .equals(CharMatcher.is('/').trimTrailingFrom(issuer))) {
      throw ProviderFailure.unavailable(
          "its discovery document names the issuer "
              + issuer
              + ", but sign-in.issuer is "
              + expected);
    }
    List<String> methods = document.texts("token_endpoint_auth_methods_supported");
    ClientAuthenticationMethod method =
        settings.clientSecret() == null
            ? ClientAuthenticationMethod.NONE
            : methods.contains("client_secret_post") && !methods.contains("client_secret_basic")
                ? ClientAuthenticationMethod.CLIENT_SECRET_POST
                : ClientAuthenticationMethod.CLIENT_SECRET_BASIC;
    ClientRegistration registration =
        ClientRegistration.withRegistrationId("provider")
            .clientId(settings.clientId())
            .clientSecret(Strings.nullToEmpty(settings.clientSecret()))
            .clientAuthenticationMethod(method)
            .authorizationGrantType(AuthorizationGrantType.AUTHORIZATION_CODE)
            .redirectUri("{baseUrl}")
            .scope(settings.scopes())
            .authorizationUri(channel.forBrowsers(required(document, "authorization_endpoint")))
            .tokenUri(required(document, "token_endpoint"))
            .build();
    URI keys = URI.create(required(document, "jwks_uri"));
    return new Discovery(
        issuer,
        document,
        registration,
        new SignedTokens(
            issuer,
            new SigningKeys(
                Mono.defer(() -> channel.json("its keys", channel.web().get().uri(keys))), clock),
            clock));
  }

  /** Keeps the keys that are known already, unless they have moved. */
  Discovery withKeysOf(Discovery earlier) {
    return issuer.equals(earlier.issuer)
            && endpoint("jwks_uri").equals(earlier.endpoint("jwks_uri"))
        ? new Discovery(issuer, document, registration, earlier.tokens)
        : this;
  }

  private static String required(Claims document, String name) {
    return document
        .text(name)
        .orElseThrow(() -> ProviderFailure.unavailable("its discovery document has no " + name));
  }

  Optional<URI> endpoint(String name) {
    return document.text(name).map(URI::create);
  }
}
