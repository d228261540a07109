package dev.gatehouse.gateway.authenticate.oidc;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.google.common.collect.Maps;
import dev.gatehouse.config.applications.Bearer;
import dev.gatehouse.config.keys.Secrets;
import dev.gatehouse.config.signin.ClaimNames;
import dev.gatehouse.config.signin.Oidc;
import java.net.URI;
import java.net.URLEncoder;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.security.oauth2.client.endpoint.OAuth2AuthorizationCodeGrantRequest;
import org.springframework.security.oauth2.client.endpoint.OAuth2RefreshTokenGrantRequest;
import org.springframework.security.oauth2.client.endpoint.WebClientReactiveAuthorizationCodeTokenResponseClient;
import org.springframework.security.oauth2.client.endpoint.WebClientReactiveRefreshTokenTokenResponseClient;
import org.springframework.security.oauth2.client.registration.ClientRegistration;
import org.springframework.security.oauth2.core.ClientAuthenticationMethod;
import org.springframework.security.oauth2.core.OAuth2AccessToken;
import org.springframework.security.oauth2.core.OAuth2RefreshToken;
import org.springframework.security.oauth2.core.endpoint.OAuth2AccessTokenResponse;
import org.springframework.security.oauth2.core.endpoint.OAuth2AuthorizationExchange;
import org.springframework.security.oauth2.core.endpoint.OAuth2AuthorizationRequest;
import org.springframework.security.oauth2.core.endpoint.OAuth2AuthorizationResponse;
import org.springframework.util.LinkedMultiValueMap;
import org.springframework.util.MultiValueMap;
import org.springframework.web.reactive.function.BodyInserters;
import org.springframework.web.reactive.function.client.WebClient;
import reactor.core.publisher.Mono;

/** Turns a code or a refresh token into a checked identity. Spring Security makes the calls. */
final class TokenEndpoint {
  private static final Logger LOG = LoggerFactory.getLogger(TokenEndpoint.class);

  private final Oidc settings;
  private final ProviderHttpClient channel;
  private final InstantSource clock;
  private final WebClientReactiveAuthorizationCodeTokenResponseClient codes =
      new WebClientReactiveAuthorizationCodeTokenResponseClient();
  private final WebClientReactiveRefreshTokenTokenResponseClient refreshes =
      new WebClientReactiveRefreshTokenTokenResponseClient();

  TokenEndpoint(Oidc settings, ProviderHttpClient channel, InstantSource clock) {
    this.settings = settings;
    this.channel = channel;
    this.clock = clock;
    codes.setWebClient(channel.web());
    refreshes.setWebClient(channel.web());
  }

  Mono<ProviderIdentity> redeem(
      Discovery provider,
      OAuth2AuthorizationRequest request,
      String code,
      String nonce,
      ClaimNames names) {
    var exchange =
        new OAuth2AuthorizationExchange(
            request,
            OAuth2AuthorizationResponse.success(code)
                .redirectUri(requireNonNull(request.getRedirectUri()))
                .build());
    return codes
        .getTokenResponse(
            new OAuth2AuthorizationCodeGrantRequest(provider.registration(), exchange))
        .timeout(ProviderHttpClient.TIMEOUT)
        .flatMap(
            answer -> {
              String idToken =
                  idToken(answer)
                      .orElseThrow(() -> ProviderFailure.unacceptable("it sent no ID token"));
              return verify(provider, idToken)
                  .flatMap(
                      token -> {
                        SignedTokens.require(
                            Secrets.same(nonce, token.text("nonce").orElse(null)),
                            "the ID token's nonce is not the one that was sent");
                        String subject = token.text("sub").orElseThrow();
                        return userinfo(provider, answer, subject)
                            .map(
                                more ->
                                    new ProviderIdentity(
                                        subject,
                                        token.text("sid").orElse(null),
                                        idToken,
                                        token.joinedWith(more, names.groups()),
                                        more.all().keySet(),
                                        ClaimHistory.atSignIn(token, more),
                                        Assurance.of(token),
                                        renewal(answer, token)));
                      });
            });
  }

  Mono<ProviderIdentity> refresh(Discovery provider, ProviderIdentity old, ClaimNames names) {
    ProviderIdentity.Renewal before = requireNonNull(old.renewal());
    var request =
        new OAuth2RefreshTokenGrantRequest(
            provider.registration(),
            new OAuth2AccessToken(OAuth2AccessToken.TokenType.BEARER, "unused", null, null),
            new OAuth2RefreshToken(before.token(), null));
    return refreshes
        .getTokenResponse(request)
        .timeout(ProviderHttpClient.TIMEOUT)
        .flatMap(
            answer ->
                refreshed(provider, answer, old, names)
                    .onErrorResume(
                        failure ->
                            ProviderFailure.of(failure).kind() == ProviderFailure.Kind.UNAVAILABLE,
                        failure -> {
                          // The old refresh token may be spent, so the new one is kept even though
                          // the claims are not new.
                          LOG.warn(
                              "a session's claims could not be renewed: {}", failure.getMessage());
                          return Mono.just(
                              old.withRenewal(
                                  new ProviderIdentity.Renewal(
                                      requireNonNull(answer.getRefreshToken()).getTokenValue(),
                                      before.due(),
                                      before.expires())));
                        }));
  }

  /** How the person signed in stays as it was: a refresh proves nothing new. */
  private Mono<ProviderIdentity> refreshed(
      Discovery provider,
      OAuth2AccessTokenResponse answer,
      ProviderIdentity old,
      ClaimNames names) {
    Optional<String> idToken = idToken(answer);
    // Without a new ID token the old claims stay, but not those that userinfo gave: they may no
    // longer hold.
    Claims kept =
        new Claims(
            Maps.filterKeys(
                old.claims().all(),
                name -> name.equals("sub") || !old.fromUserinfo().contains(name)));
    Mono<Claims> claims = idToken.map(token -> verify(provider, token)).orElse(Mono.just(kept));
    return claims.flatMap(
        token -> {
          SignedTokens.require(
              token.text("sub").orElseThrow().equals(old.subject()),
              "the refreshed ID token is about someone else");
          return userinfo(provider, answer, old.subject())
              .map(
                  more -> {
                    Claims all =
                        idToken.isPresent()
                            ? token.joinedWith(more, names.groups())
                            : more.over(token);
                    Claims signed = idToken.isPresent() ? token : new Claims(Map.of());
                    return new ProviderIdentity(
                        old.subject(),
                        old.providerSession(),
                        idToken.orElse(old.idToken()),
                        all,
                        more.all().keySet(),
                        old.history().afterRefresh(old.claims(), all, signed, more),
                        old.assurance(),
                        renewal(answer, token));
                  });
        });
  }

  private Mono<Claims> verify(Discovery provider, String idToken) {
    return Mono.defer(
            () ->
                provider
                    .tokens()
                    .verify(
                        SignedTokens.parse(idToken), settings.clientId(), Bearer.ALGORITHMS, true))
        .doOnNext(
            token -> {
              SignedTokens.require(
                  token.text("sub").filter(subject -> !subject.isEmpty()).isPresent(),
                  "the ID token has no subject");
              SignedTokens.require(
                  token
                      .text("azp")
                      .map(settings.clientId()::equals)
                      .orElse(token.texts("aud").size() == 1),
                  "the ID token was issued to another client");
            });
  }

  private static Optional<String> idToken(OAuth2AccessTokenResponse answer) {
    return answer.getAdditionalParameters().get("id_token") instanceof String token
            && !token.isEmpty()
        ? Optional.of(token)
        : Optional.empty();
  }

  /**
   * A failure here fails the sign-in: the missing claim could be a group that a deny rule names.
   */
  private Mono<Claims> userinfo(
      Discovery provider, OAuth2AccessTokenResponse answer, String subject) {
    Optional<URI> endpoint =
        provider.endpoint("userinfo_endpoint").filter(unused -> settings.userinfo());
    if (endpoint.isEmpty()) {
      return Mono.just(new Claims(Map.of()));
    }
    return channel
        .json(
            "userinfo",
            channel
                .web()
                .get()
                .uri(endpoint.get())
                .headers(headers -> headers.setBearerAuth(answer.getAccessToken().getTokenValue())))
        .map(Claims::of)
        .doOnNext(
            claims ->
                SignedTokens.require(
                    claims.text("sub").filter(subject::equals).isPresent(),
                    "userinfo is about someone else"));
  }

  private ProviderIdentity.@Nullable Renewal renewal(
      OAuth2AccessTokenResponse answer, Claims idToken) {
    OAuth2RefreshToken token = answer.getRefreshToken();
    if (token == null) {
      return null;
    }
    Duration life =
        Duration.between(
            requireNonNull(answer.getAccessToken().getIssuedAt()),
            requireNonNull(answer.getAccessToken().getExpiresAt()));
    if (life.toSeconds() <= 1) {
      // That is what the library makes of a missing expires_in.
      life =
          idToken
              .time("iat")
              .flatMap(start -> idToken.time("exp").map(end -> Duration.between(start, end)))
              .orElse(Duration.ofMinutes(5));
    }
    Instant now = clock.instant();
    return new ProviderIdentity.Renewal(
        token.getTokenValue(), now.plus(life.multipliedBy(3).dividedBy(4)), now.plus(life));
  }

  /** Adds a form, and the client's credentials in the way that the token endpoint takes them. */
  static WebClient.RequestHeadersSpec<?> asClient(
      Discovery provider, WebClient.RequestBodySpec request, Map<String, String> fields) {
    ClientRegistration client = provider.registration();
    MultiValueMap<String, String> form = new LinkedMultiValueMap<>();
    form.setAll(fields);
    if (client
        .getClientAuthenticationMethod()
        .equals(ClientAuthenticationMethod.CLIENT_SECRET_BASIC)) {
      request.headers(
          headers ->
              headers.setBasicAuth(
                  URLEncoder.encode(client.getClientId(), UTF_8),
                  URLEncoder.encode(client.getClientSecret(), UTF_8)));
    } else {
      form.setAll(
          Maps.filterValues(
              Map.of("client_id", client.getClientId(), "client_secret", client.getClientSecret()),
              value -> !value.isEmpty()));
    }
    return request.body(BodyInserters.fromFormData(form));
  }
}
