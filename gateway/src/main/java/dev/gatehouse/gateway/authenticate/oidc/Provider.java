package dev.gatehouse.gateway.authenticate.oidc;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.nimbusds.jwt.SignedJWT;
import dev.gatehouse.config.keys.Secrets;
import dev.gatehouse.config.signin.ClaimNames;
import dev.gatehouse.config.signin.Oidc;
import java.net.URI;
import java.net.URLEncoder;
import java.time.InstantSource;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.springframework.security.oauth2.core.endpoint.OAuth2AuthorizationRequest;
import reactor.core.publisher.Mono;
import reactor.netty.http.client.HttpClient;

/**
 * An OpenID provider's endpoints. Every call fails with a {@link ProviderFailure}, and works again
 * once it is back.
 */
public final class Provider {

  /**
   * Beyond this, providers and proxies refuse the address. Without the hint, the provider asks the
   * person.
   */
  private static final int MAX_HINT_LENGTH = 3_500;

  /** What ties a code to the authorization request that it answers. */
  public record Attempt(String redirectUri, String nonce, String verifier) {
    @Override
    public String toString() {
      return redirectUri;
    }
  }

  private final Oidc settings;
  private final ProviderHttpClient channel;
  private final Mono<Discovery> discovery;
  private final TokenEndpoint tokens;

  public Provider(
      Oidc settings, HttpClient http, List<ProviderCallHeader> headers, InstantSource clock) {
    this.settings = settings;
    this.channel = new ProviderHttpClient(settings, http, headers);
    this.discovery = Mono.defer(new DiscoveryCache(settings, channel, clock)::current);
    this.tokens = new TokenEndpoint(settings, channel, clock);
  }

  public Oidc settings() {
    return settings;
  }

  /** Completes once the provider's endpoints are known. */
  public Mono<Void> discover() {
    return discovery.then();
  }

  public Mono<String> authorizationUrl(Attempt attempt, String state, Map<String, String> extra) {
    return discovery.map(
        found ->
            request(found, attempt)
                .state(state)
                .additionalParameters(all -> all.putAll(extra))
                .build()
                .getAuthorizationRequestUri());
  }

  private OAuth2AuthorizationRequest.Builder request(Discovery found, Attempt attempt) {
    return OAuth2AuthorizationRequest.authorizationCode()
        .authorizationUri(
            requireNonNull(found.registration().getProviderDetails().getAuthorizationUri()))
        .clientId(settings.clientId())
        .scopes(new LinkedHashSet<>(settings.scopes()))
        .redirectUri(attempt.redirectUri())
        .additionalParameters(
            Map.of(
                "nonce",
                attempt.nonce(),
                "code_challenge",
                Secrets.digest(attempt.verifier()),
                "code_challenge_method",
                "S256"))
        .attributes(Map.of("code_verifier", attempt.verifier()));
  }

  public Mono<ProviderIdentity> redeem(Attempt attempt, String code, ClaimNames names) {
    return discovery
        .flatMap(
            found ->
                tokens.redeem(found, request(found, attempt).build(), code, attempt.nonce(), names))
        .onErrorMap(ProviderFailure::of);
  }

  public Mono<ProviderIdentity> refresh(ProviderIdentity identity, ClaimNames names) {
    return discovery
        .flatMap(found -> tokens.refresh(found, identity, names))
        .onErrorMap(ProviderFailure::of);
  }

  /** Checks a signed token's signature, issuer, audience and time, and gives its claims. */
  public Mono<Claims> verify(
      SignedJWT token, String audience, Set<String> algorithms, boolean mustExpire) {
    return discovery.flatMap(
        found -> found.tokens().verify(token, audience, algorithms, mustExpire));
  }

  /**
   * Asks about an opaque token (RFC 7662), and gives its claims if it is active for {@code
   * audience}.
   */
  public Mono<Claims> introspect(String token, String audience) {
    return discovery.flatMap(
        found -> {
          URI endpoint =
              found
                  .endpoint("introspection_endpoint")
                  .orElseThrow(() -> ProviderFailure.unacceptable("the token is not a signed JWT"));
          Map<String, String> form = Map.of("token", token, "token_type_hint", "access_token");
          return channel
              .json(
                  "introspection",
                  TokenEndpoint.asClient(found, channel.web().post().uri(endpoint), form))
              .map(
                  answer -> {
                    SignedTokens.require(
                        Boolean.TRUE.equals(answer.get("active")), "the token is not active");
                    return found
                        .tokens()
                        .checked(
                            Claims.of(answer).over(new Claims(Map.of("iss", found.issuer()))),
                            audience,
                            false);
                  });
        });
  }

  /**
   * Where to send a browser so that the provider ends its session too; empty if it has no such
   * page.
   */
  public Mono<String> signOutUrl(
      @Nullable ProviderIdentity identity, String returnUrl, String state) {
    return discovery.mapNotNull(
        found ->
            found
                .document()
                .text("end_session_endpoint")
                .map(channel::forBrowsers)
                .map(
                    endpoint ->
                        endpoint
                            + (endpoint.contains("?") ? "&" : "?")
                            + "client_id="
                            + URLEncoder.encode(settings.clientId(), UTF_8)
                            + "&post_logout_redirect_uri="
                            + URLEncoder.encode(returnUrl, UTF_8)
                            + (state.isEmpty() ? "" : "&state=" + URLEncoder.encode(state, UTF_8))
                            + (identity == null || identity.idToken().length() > MAX_HINT_LENGTH
                                ? ""
                                : "&id_token_hint=" + identity.idToken()))
                .orElse(null));
  }
}
