package dev.gatehouse.config;

import dev.gatehouse.policy.facts.People;
import java.net.URI;
import java.util.List;

/**
 * How the gateway reaches the embedded provider. Both secrets are made at start and never stored.
 *
 * @param address the provider's private listener
 * @param accessKey sent in {@link #ACCESS_HEADER}; the listener answers nothing without it
 * @param stored the people in the store
 */
public record ProviderLink(Origin address, String accessKey, String clientSecret, People stored) {
  public static final String ACCESS_HEADER = "X-Gatehouse-Access-Key";

  /** The embedded provider, described as any other would be. */
  public Oidc asProvider(Url issuer) {
    return new Oidc(
        issuer.toString(),
        URI.create(issuer + Oidc.DISCOVERY_PATH),
        new Url(address, ""),
        List.of(),
        Idp.GATEWAY_CLIENT_ID,
        clientSecret,
        Oidc.DEFAULT_SCOPES,
        false);
  }

  @Override
  public String toString() {
    return address.toString();
  }
}
