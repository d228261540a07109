package dev.gatehouse.config;

/**
 * How the gateway reaches the embedded provider. Both secrets are made at start and never stored.
 *
 * @param address the provider's private listener
 * @param accessKey sent in {@link #ACCESS_HEADER}; the listener answers nothing without it
 */
public record ProviderLink(Origin address, String accessKey, String clientSecret) {
  public static final String ACCESS_HEADER = "X-Gatehouse-Access-Key";

  @Override
  public String toString() {
    return address.toString();
  }
}
