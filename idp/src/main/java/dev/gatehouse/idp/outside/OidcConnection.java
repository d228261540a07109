package dev.gatehouse.idp.outside;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Preconditions;
import com.google.common.base.Strings;
import com.nimbusds.jose.jwk.source.JWKSource;
import com.nimbusds.jose.jwk.source.JWKSourceBuilder;
import dev.gatehouse.config.idp.OutsideProvider;
import dev.gatehouse.config.keys.Secrets;
import dev.gatehouse.config.signin.Oidc;
import dev.gatehouse.idp.core.OutboundHttp;
import java.net.MalformedURLException;
import java.net.URI;
import java.time.InstantSource;
import java.time.ZoneOffset;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.springframework.core.ParameterizedTypeReference;
import org.springframework.http.HttpStatusCode;
import org.springframework.http.converter.FormHttpMessageConverter;
import org.springframework.security.oauth2.client.endpoint.OAuth2AuthorizationCodeGrantRequest;
import org.springframework.security.oauth2.client.endpoint.RestClientAuthorizationCodeTokenResponseClient;
import org.springframework.security.oauth2.client.http.OAuth2ErrorResponseErrorHandler;
import org.springframework.security.oauth2.client.oidc.authentication.OidcIdTokenDecoderFactory;
import org.springframework.security.oauth2.client.oidc.authentication.OidcIdTokenValidator;
import org.springframework.security.oauth2.client.registration.ClientRegistration;
import org.springframework.security.oauth2.client.registration.ClientRegistrations;
import org.springframework.security.oauth2.core.ClientAuthenticationMethod;
import org.springframework.security.oauth2.core.endpoint.OAuth2AccessTokenResponse;
import org.springframework.security.oauth2.core.endpoint.OAuth2AuthorizationExchange;
import org.springframework.security.oauth2.core.endpoint.OAuth2AuthorizationRequest;
import org.springframework.security.oauth2.core.endpoint.OAuth2AuthorizationResponse;
import org.springframework.security.oauth2.core.http.converter.OAuth2AccessTokenResponseHttpMessageConverter;
import org.springframework.security.oauth2.jose.jws.SignatureAlgorithm;
import org.springframework.security.oauth2.jwt.Jwt;
import org.springframework.security.oauth2.jwt.NimbusJwtDecoder;
import org.springframework.web.client.RestClient;

/**
 * One outside provider, as its discovery document describes it. Spring Security's client does the
 * protocol.
 */
final class OidcConnection {
  private static final ParameterizedTypeReference<Map<String, Object>> OBJECT =
      new ParameterizedTypeReference<>() {};

  private final ClientRegistration registration;
  private final RestClient http;
  private final RestClientAuthorizationCodeTokenResponseClient codes =
      new RestClientAuthorizationCodeTokenResponseClient();
  private final NimbusJwtDecoder idTokens;
  private final boolean userinfo;

  OidcConnection(OutsideProvider provider, String callback, InstantSource clock) {
    Oidc oidc = requireNonNull(provider.oidc());
    RestClient.Builder client = OutboundHttp.client(oidc.trusted());
    this.http = client.build();
    this.userinfo = oidc.userinfo();
    Map<String, Object> document =
        requireNonNull(http.get().uri(oidc.discovery()).retrieve().body(OBJECT));
    Preconditions.checkState(
        provider.issuer().equals(document.get("issuer")),
        "its discovery document names the issuer %s",
        document.get("issuer"));
    // The library insists on this member, which we have no use for.
    document.putIfAbsent("subject_types_supported", List.of("public"));
    ClientRegistration.Builder builder =
        ClientRegistrations.fromOidcConfiguration(document)
            .registrationId(provider.name())
            .clientId(oidc.clientId())
            .scope(oidc.scopes())
            .redirectUri(callback);
    String secret = oidc.clientSecret();
    this.registration =
        (secret == null
                ? builder.clientAuthenticationMethod(ClientAuthenticationMethod.NONE)
                : builder.clientSecret(secret))
            .build();
    codes.setRestClient(
        client
            .configureMessageConverters(
                converters ->
                    converters
                        .addCustomConverter(new FormHttpMessageConverter())
                        .addCustomConverter(new OAuth2AccessTokenResponseHttpMessageConverter()))
            .defaultStatusHandler(
                HttpStatusCode::isError,
                (request, response) ->
                    new OAuth2ErrorResponseErrorHandler()
                        .handleError(request.getURI(), request.getMethod(), response))
            .build());
    this.idTokens = decoder(clock);
  }

  private NimbusJwtDecoder decoder(InstantSource clock) {
    URI address = URI.create(requireNonNull(registration.getProviderDetails().getJwkSetUri()));
    JWKSource<com.nimbusds.jose.proc.SecurityContext> keys;
    try {
      keys =
          JWKSourceBuilder.create(
                  address.toURL(),
                  unused ->
                      new com.nimbusds.jose.util.Resource(
                          http.get().uri(address).retrieve().body(String.class), null))
              .refreshAheadCache(false)
              .build();
    } catch (MalformedURLException e) {
      throw new IllegalArgumentException("its jwks_uri is no address", e);
    }
    NimbusJwtDecoder decoder =
        NimbusJwtDecoder.withJwkSource(keys)
            .jwsAlgorithms(algorithms -> algorithms.addAll(List.of(SignatureAlgorithm.values())))
            .build();
    OidcIdTokenValidator validator = new OidcIdTokenValidator(registration);
    validator.setClock(clock.withZone(ZoneOffset.UTC));
    decoder.setJwtValidator(validator);
    decoder.setClaimSetConverter(OidcIdTokenDecoderFactory.createDefaultClaimTypeConverter());
    return decoder;
  }

  /** With {@code fresh}, the provider is asked not to rely on its session. */
  OAuth2AuthorizationRequest request(String state, String nonce, String verifier, boolean fresh) {
    Map<String, Object> more = new LinkedHashMap<>();
    more.put("nonce", nonce);
    more.put("code_challenge", Secrets.digest(verifier));
    more.put("code_challenge_method", "S256");
    if (fresh) {
      more.put("prompt", "login");
    }
    return OAuth2AuthorizationRequest.authorizationCode()
        .authorizationUri(requireNonNull(registration.getProviderDetails().getAuthorizationUri()))
        .clientId(registration.getClientId())
        .redirectUri(registration.getRedirectUri())
        .scopes(registration.getScopes())
        .state(state)
        .additionalParameters(more)
        .attributes(Map.of("code_verifier", verifier))
        .build();
  }

  OutsideAccount redeem(OAuth2AuthorizationRequest request, String code) {
    OAuth2AccessTokenResponse answer =
        codes.getTokenResponse(
            new OAuth2AuthorizationCodeGrantRequest(
                registration,
                new OAuth2AuthorizationExchange(
                    request,
                    OAuth2AuthorizationResponse.success(code)
                        .redirectUri(requireNonNull(request.getRedirectUri()))
                        .build())));
    Jwt token = idTokens.decode(String.valueOf(answer.getAdditionalParameters().get("id_token")));
    String subject = Strings.nullToEmpty(token.getSubject());
    Preconditions.checkState(
        OutsideAccount.isPlain(subject), "the ID token's subject is empty or too long");
    Preconditions.checkState(
        Secrets.same(
            String.valueOf(request.getAdditionalParameters().get("nonce")),
            token.getClaimAsString("nonce")),
        "the ID token's nonce is not the one that was sent");
    Map<String, Object> more = userinfo(answer, subject);
    Map<String, Object> claims = new HashMap<>(more);
    if (token.hasClaim("email")
        && !Objects.equals(claims.get("email"), token.getClaims().get("email"))) {
      // It was about another address.
      claims.remove("email_verified");
    }
    claims.putAll(token.getClaims());
    return new OutsideAccount(subject, claims, more, Map.of());
  }

  private Map<String, Object> userinfo(OAuth2AccessTokenResponse answer, String subject) {
    String address = registration.getProviderDetails().getUserInfoEndpoint().getUri();
    if (!userinfo || address == null || address.isEmpty()) {
      return Map.of();
    }
    Map<String, Object> claims =
        requireNonNull(
            http.get()
                .uri(URI.create(address))
                .headers(headers -> headers.setBearerAuth(answer.getAccessToken().getTokenValue()))
                .retrieve()
                .body(OBJECT));
    Preconditions.checkState(subject.equals(claims.get("sub")), "userinfo is about someone else");
    return claims;
  }
}
