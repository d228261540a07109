package dev.gatehouse.idp.signin;

import com.google.common.base.Strings;
import com.google.common.collect.ImmutableMap;
import dev.gatehouse.idp.realm.Queries;
import dev.gatehouse.idp.realm.Visit;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Sends a person back to a client with the answer to its authorization request. */
public final class ClientReturns {
  private ClientReturns() {}

  /** {@code redirectUri} must be one that the client has registered. */
  public static void send(
      Visit visit,
      String redirectUri,
      @Nullable String state,
      Map<String, String> answer,
      boolean inFragment) {
    Map<String, @Nullable String> parameters = new LinkedHashMap<>(answer);
    parameters.put("iss", visit.realm().issuer().toString());
    parameters.put("state", Strings.emptyToNull(state));
    visit.redirect(
        inFragment
            ? redirectUri + "#" + Queries.of(parameters)
            : Queries.append(redirectUri, parameters));
  }

  public static Map<String, String> error(String code, String description) {
    return ImmutableMap.of("error", code, "error_description", description);
  }

  /** For a request whose return address cannot be trusted. */
  public static void showInvalid(Visit visit, String why) throws IOException {
    visit.message(
        400,
        "This sign-in link is not valid",
        "Go back to the application and start again. For its administrator: " + why + ".");
  }
}
