package dev.gatehouse.idp.oauth;

import dev.gatehouse.config.Idp;
import dev.gatehouse.config.Oidc;
import dev.gatehouse.config.PasswordHash;
import dev.gatehouse.config.Secrets;
import dev.gatehouse.config.Settings;
import dev.gatehouse.config.SignIn;
import dev.gatehouse.idp.password.Passwords;
import dev.gatehouse.idp.realm.Realm;
import java.net.URI;
import java.time.Duration;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.security.crypto.password.PasswordEncoder;
import org.springframework.security.oauth2.core.AuthorizationGrantType;
import org.springframework.security.oauth2.core.ClientAuthenticationMethod;
import org.springframework.security.oauth2.core.OAuth2AuthenticationException;
import org.springframework.security.oauth2.core.OAuth2ErrorCodes;
import org.springframework.security.oauth2.server.authorization.client.RegisteredClient;
import org.springframework.security.oauth2.server.authorization.client.RegisteredClientRepository;
import org.springframework.security.oauth2.server.authorization.settings.ClientSettings;
import org.springframework.security.oauth2.server.authorization.settings.TokenSettings;

/** The clients of the current configuration: the gateway, and those under {@code idp.clients}. */
public final class Clients implements RegisteredClientRepository {
  static final Duration ACCESS_TOKEN_LIFE = Duration.ofMinutes(5);
  static final Duration CODE_LIFE = Duration.ofMinutes(1);

  /** Stands for the gateway's secret, which is random and needs no slow hash. */
  private static final String GATEWAY_SECRET = "{gateway}";

  private final Realm realm;
  private final String gatewaySecret;

  /**
   * Not the one that checks people's passwords, so that guessing at a client's secret holds nobody
   * up.
   */
  private final Passwords passwords = new Passwords();

  public Clients(Realm realm, String gatewaySecret) {
    this.realm = realm;
    this.gatewaySecret = gatewaySecret;
  }

  @Override
  public void save(RegisteredClient client) {
    throw new UnsupportedOperationException("clients come from the configuration file");
  }

  @Override
  public @Nullable RegisteredClient findById(String id) {
    return findByClientId(id);
  }

  @Override
  public @Nullable RegisteredClient findByClientId(String id) {
    Settings settings = realm.settings();
    if (id.equals(Idp.GATEWAY_CLIENT_ID)) {

      return registered(
          new Idp.Client(
              id,
              new PasswordHash(GATEWAY_SECRET),
              Set.copyOf(Oidc.DEFAULT_SCOPES),
              id,
              onEachApplication(settings, settings.signIn().callback().text()),
              onEachApplication(settings, SignIn.SIGNED_OUT_PATH)));
    }
    return realm.clients().stream()
        .filter(client -> client.id().equals(id))
        .findFirst()
        .map(Clients::registered)
        .orElse(null);
  }

  private static Set<String> onEachApplication(Settings settings, String path) {
    return settings.applications().stream()
        .map(application -> application.origin() + path)
        .collect(Collectors.toSet());
  }

  private static RegisteredClient registered(Idp.Client client) {
    RegisteredClient.Builder builder =
        RegisteredClient.withId(client.id())
            .clientId(client.id())
            .authorizationGrantType(AuthorizationGrantType.AUTHORIZATION_CODE)
            .scopes(scopes -> scopes.addAll(client.scopes()))
            .redirectUris(uris -> uris.addAll(client.redirectUris()))
            .postLogoutRedirectUris(uris -> uris.addAll(client.postLogoutRedirectUris()))
            .clientSettings(
                ClientSettings.builder()
                    .requireProofKey(true)
                    .requireAuthorizationConsent(false)
                    .build())
            .tokenSettings(
                TokenSettings.builder()
                    .accessTokenTimeToLive(ACCESS_TOKEN_LIFE)
                    .authorizationCodeTimeToLive(CODE_LIFE)
                    .build());
    PasswordHash secret = client.secret();
    if (secret == null) {
      return builder.clientAuthenticationMethod(ClientAuthenticationMethod.NONE).build();
    }
    return builder
        .clientSecret(secret.value())
        .clientAuthenticationMethod(ClientAuthenticationMethod.CLIENT_SECRET_BASIC)
        .clientAuthenticationMethod(ClientAuthenticationMethod.CLIENT_SECRET_POST)
        .build();
  }

  /**
   * The host that a sign-in leads to, for showing to the person. Only a registered one is shown.
   */
  public String destination(@Nullable String clientId, @Nullable String redirectUri) {
    return find(clientId)
        .flatMap(client -> client.getRedirectUris().stream())
        .filter(uri -> uri.equals(redirectUri))
        .map(uri -> URI.create(uri).getAuthority())
        .filter(Objects::nonNull)
        .findFirst()
        .orElse(realm.issuer().origin().authority());
  }

  public boolean mayReturnAfterSignOut(@Nullable String clientId, @Nullable String url) {
    return url != null
        && find(clientId).anyMatch(client -> client.getPostLogoutRedirectUris().contains(url));
  }

  private Stream<RegisteredClient> find(@Nullable String clientId) {
    return Stream.ofNullable(clientId == null ? null : findByClientId(clientId));
  }

  PasswordEncoder secrets() {
    return new PasswordEncoder() {
      @Override
      public String encode(@Nullable CharSequence secret) {
        return Passwords.hash(String.valueOf(secret));
      }

      @Override
      public boolean matches(@Nullable CharSequence secret, @Nullable String stored) {
        if (secret == null || stored == null) {
          return false;
        }
        try {
          return stored.equals(GATEWAY_SECRET)
              ? Secrets.same(gatewaySecret, secret.toString())
              : passwords.matches(secret.toString(), new PasswordHash(stored));
        } catch (Passwords.Busy busy) {
          throw new OAuth2AuthenticationException(OAuth2ErrorCodes.TEMPORARILY_UNAVAILABLE);
        }
      }
    };
  }
}
