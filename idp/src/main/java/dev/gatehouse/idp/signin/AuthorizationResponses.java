package dev.gatehouse.idp.signin;

import com.google.common.base.Strings;
import com.google.common.collect.ImmutableMap;
import dev.gatehouse.idp.core.PageExchange;
import dev.gatehouse.idp.core.QueryStrings;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Sends a person back to a client with the answer to its authorization request. */
public final class AuthorizationResponses {
  private AuthorizationResponses() {}

  /** {@code redirectUri} must be one that the client has registered. */
  public static void send(
      PageExchange exchange,
      String redirectUri,
      @Nullable String state,
      Map<String, String> answer,
      boolean inFragment) {
    Map<String, @Nullable String> parameters = new LinkedHashMap<>(answer);
    parameters.put("iss", exchange.context().issuer().toString());
    parameters.put("state", Strings.emptyToNull(state));
    exchange.redirect(
        inFragment
            ? redirectUri + "#" + QueryStrings.of(parameters)
            : QueryStrings.append(redirectUri, parameters));
  }

  public static Map<String, String> error(String code, String description) {
    return ImmutableMap.of("error", code, "error_description", description);
  }

  /** For a request whose return address cannot be trusted. */
  public static void showInvalid(PageExchange exchange, String why) throws IOException {
    exchange.message(
        400,
        "This sign-in link is not valid",
        "Go back to the application and start again. For its administrator: " + why + ".");
  }
}
