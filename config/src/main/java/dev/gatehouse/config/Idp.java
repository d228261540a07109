package dev.gatehouse.config;

import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The embedded identity provider. */
public record Idp(Url issuer, List<Client> clients) {
  /** The id under which the gateway itself is registered. */
  public static final String GATEWAY_CLIENT_ID = "gatehouse";

  /**
   * Another application that signs people in here.
   *
   * @param secret null for a public client
   * @param audience that of its access tokens
   */
  public record Client(
      String id,
      @Nullable PasswordHash secret,
      Set<String> scopes,
      String audience,
      Set<String> redirectUris,
      Set<String> postLogoutRedirectUris) {}
}
