package dev.gatehouse.config.signin;

import com.google.common.collect.ImmutableList;
import dev.gatehouse.config.values.Url;
import java.net.URI;
import java.security.cert.X509Certificate;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * An OpenID provider, and the gateway's registration there.
 *
 * @param issuer what the discovery document must say, or null to take what it says
 * @param internal where back-channel calls go instead; with a path, it stands for the issuer
 * @param trusted the authorities that the provider's certificate must chain to; empty for the
 *     system's
 * @param clientSecret null for a public client
 * @param userinfo whether that endpoint is asked too, for claims that the ID token lacks
 */
public record Oidc(
    @Nullable String issuer,
    URI discovery,
    @Nullable Url internal,
    List<X509Certificate> trusted,
    String clientId,
    @Nullable String clientSecret,
    List<String> scopes,
    boolean userinfo) {
  public static final String DISCOVERY_PATH = "/.well-known/openid-configuration";
  public static final ImmutableList<String> DEFAULT_SCOPES =
      ImmutableList.of("openid", "profile", "email");

  /** Names the provider and the client, so that sessions from another are not taken for its own. */
  @Override
  public String toString() {
    return clientId + " at " + discovery;
  }
}
