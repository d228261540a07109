package dev.gatehouse.gateway.signin;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.gatehouse.config.Idp;
import dev.gatehouse.config.ProviderLink;
import dev.gatehouse.config.Secrets;
import dev.gatehouse.config.Url;
import dev.gatehouse.gateway.session.ProviderIdentity;
import java.net.URI;
import java.net.URLEncoder;
import java.time.Duration;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.core.ParameterizedTypeReference;
import org.springframework.http.client.reactive.ReactorClientHttpConnector;
import org.springframework.security.oauth2.client.endpoint.OAuth2AuthorizationCodeGrantRequest;
import org.springframework.security.oauth2.client.endpoint.WebClientReactiveAuthorizationCodeTokenResponseClient;
import org.springframework.security.oauth2.client.oidc.authentication.OidcIdTokenValidator;
import org.springframework.security.oauth2.client.registration.ClientRegistration;
import org.springframework.security.oauth2.client.registration.ClientRegistrations;
import org.springframework.security.oauth2.core.endpoint.OAuth2AuthorizationExchange;
import org.springframework.security.oauth2.core.endpoint.OAuth2AuthorizationRequest;
import org.springframework.security.oauth2.core.endpoint.OAuth2AuthorizationResponse;
import org.springframework.security.oauth2.jwt.BadJwtException;
import org.springframework.security.oauth2.jwt.Jwt;
import org.springframework.security.oauth2.jwt.NimbusReactiveJwtDecoder;
import org.springframework.security.oauth2.jwt.ReactiveJwtDecoder;
import org.springframework.web.reactive.function.client.ClientRequest;
import org.springframework.web.reactive.function.client.WebClient;
import reactor.core.publisher.Mono;
import reactor.netty.http.client.HttpClient;

/** An OpenID provider, as its client sees it. Spring Security does the protocol work. */
public final class Provider {
  private static final Duration TIMEOUT = Duration.ofSeconds(10);
  private static final ParameterizedTypeReference<Map<String, Object>> JSON =
      new ParameterizedTypeReference<>() {};

  /** What discovery gave. */
  private record Discovered(ClientRegistration registration, ReactiveJwtDecoder idTokens) {}

  private final WebClient web;
  private final WebClientReactiveAuthorizationCodeTokenResponseClient codes =
      new WebClientReactiveAuthorizationCodeTokenResponseClient();
  private final Mono<Discovered> discovered;

  public Provider(Url issuer, ProviderLink link, HttpClient http) {
    this.web =
        WebClient.builder()
            .clientConnector(new ReactorClientHttpConnector(http))
            .filter((request, next) -> next.exchange(privately(request, link)))
            .build();
    codes.setWebClient(web);
    this.discovered =
        web.get()
            .uri(URI.create(issuer + "/.well-known/openid-configuration"))
            .retrieve()
            .bodyToMono(JSON)
            .timeout(TIMEOUT)
            .map(document -> discovered(document, link))
            .cacheInvalidateIf(unused -> false);
  }

  private static ClientRequest privately(ClientRequest request, ProviderLink link) {
    return ClientRequest.from(request)
        .url(URI.create(link.address() + request.url().getRawPath()))
        .header(ProviderLink.ACCESS_HEADER, link.accessKey())
        .build();
  }

  private Discovered discovered(Map<String, Object> document, ProviderLink link) {
    ClientRegistration registration =
        ClientRegistrations.fromOidcConfiguration(document)
            .clientId(Idp.GATEWAY_CLIENT_ID)
            .clientSecret(link.clientSecret())
            .scope("openid", "profile", "email")
            .build();
    NimbusReactiveJwtDecoder idTokens =
        NimbusReactiveJwtDecoder.withJwkSetUri(
                requireNonNull(registration.getProviderDetails().getJwkSetUri()))
            .webClient(web)
            .build();
    idTokens.setJwtValidator(new OidcIdTokenValidator(registration));
    return new Discovered(registration, idTokens);
  }

  /** Completes once the provider's endpoints are known. */
  public Mono<Void> discover() {
    return discovered.then();
  }

  Mono<String> authorizationUrl(String redirectUri, String state, PendingSignIn pending) {
    return discovered.map(
        provider ->
            authorization(provider.registration(), redirectUri, state, pending)
                .getAuthorizationRequestUri());
  }

  private static OAuth2AuthorizationRequest authorization(
      ClientRegistration client, String redirectUri, String state, PendingSignIn pending) {
    return OAuth2AuthorizationRequest.authorizationCode()
        .authorizationUri(requireNonNull(client.getProviderDetails().getAuthorizationUri()))
        .clientId(client.getClientId())
        .scopes(client.getScopes())
        .redirectUri(redirectUri)
        .state(state)
        .additionalParameters(
            Map.of(
                "nonce",
                pending.nonce(),
                "code_challenge",
                Secrets.digest(pending.verifier()),
                "code_challenge_method",
                "S256"))
        .attributes(Map.of("code_verifier", pending.verifier()))
        .build();
  }

  /** Exchanges a code, and checks the ID token that comes back. */
  Mono<ProviderIdentity> redeem(String code, String redirectUri, PendingSignIn pending) {
    return discovered
        .flatMap(
            provider -> {
              var exchange =
                  new OAuth2AuthorizationExchange(
                      authorization(provider.registration(), redirectUri, "checked", pending),
                      OAuth2AuthorizationResponse.success(code).redirectUri(redirectUri).build());
              return codes
                  .getTokenResponse(
                      new OAuth2AuthorizationCodeGrantRequest(provider.registration(), exchange))
                  .flatMap(
                      tokens ->
                          provider
                              .idTokens()
                              .decode(
                                  String.valueOf(tokens.getAdditionalParameters().get("id_token"))))
                  .map(idToken -> identity(idToken, pending));
            })
        .timeout(TIMEOUT);
  }

  private static ProviderIdentity identity(Jwt idToken, PendingSignIn pending) {
    if (!Secrets.same(pending.nonce(), idToken.getClaimAsString("nonce"))) {
      throw new BadJwtException("the ID token's nonce is not the one that was sent");
    }
    return new ProviderIdentity(
        requireNonNull(idToken.getSubject()),
        idToken.getClaimAsString("sid"),
        idToken.getTokenValue(),
        Claims.plain(idToken.getClaims()));
  }

  /**
   * Where to send a browser so that the provider ends its session too; empty if it has no such
   * page.
   */
  Mono<String> signOutUrl(@Nullable ProviderIdentity identity, String returnUrl) {
    return discovered.flatMap(
        provider -> {
          if (!(provider
                  .registration()
                  .getProviderDetails()
                  .getConfigurationMetadata()
                  .get("end_session_endpoint")
              instanceof String endpoint)) {
            return Mono.empty();
          }
          return Mono.just(
              endpoint
                  + (endpoint.contains("?") ? "&" : "?")
                  + "client_id="
                  + URLEncoder.encode(provider.registration().getClientId(), UTF_8)
                  + "&post_logout_redirect_uri="
                  + URLEncoder.encode(returnUrl, UTF_8)
                  + (identity == null ? "" : "&id_token_hint=" + identity.idToken()));
        });
  }
}
