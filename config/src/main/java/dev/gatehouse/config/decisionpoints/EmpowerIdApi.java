package dev.gatehouse.config.decisionpoints;

import dev.gatehouse.config.values.Url;
import java.security.PrivateKey;
import java.time.Duration;
import java.util.Set;

/**
 * An EmpowerID server.
 *
 * @param serviceProviders GUIDs in lower case
 * @param pullEvery the pause between pulls
 * @param pullTimeout for each reply of a pull
 */
public record EmpowerIdApi(
    Url tokenEndpoint,
    Url resultsEndpoint,
    Url accessEndpoint,
    String apiKey,
    String clientId,
    String clientSecret,
    TokenGrant grant,
    Set<String> serviceProviders,
    Duration pullEvery,
    Duration pullTimeout)
    implements DecisionPointSettings.Protocol {
  public static final String API_KEY_HEADER = "X-EmpowerID-API-Key";

  /** How Gatehouse gets its own access token. */
  public sealed interface TokenGrant {}

  /** With {@code base64}, the signed assertion is encoded once more. */
  public record JwtBearer(PrivateKey key, String thumbprint, String audience, boolean base64)
      implements TokenGrant {
    @Override
    public String toString() {
      return thumbprint;
    }
  }

  /** The password grant. */
  public record ServicePerson(String login, String password) implements TokenGrant {
    @Override
    public String toString() {
      return login;
    }
  }

  @Override
  public String toString() {
    return resultsEndpoint.toString();
  }
}
