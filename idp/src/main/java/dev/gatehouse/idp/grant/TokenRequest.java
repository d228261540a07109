package dev.gatehouse.idp.grant;

import com.google.common.collect.Sets;
import dev.gatehouse.config.idp.Client;
import dev.gatehouse.idp.core.OAuthErrors;
import dev.gatehouse.idp.core.PageExchange;
import dev.gatehouse.idp.core.QueryStrings;
import java.util.Set;
import org.springframework.security.oauth2.core.OAuth2ErrorCodes;

/** A request for tokens, from a client that has authenticated and may use its grant. */
record TokenRequest(PageExchange exchange, Client client) {

  /** The empty string if it is absent. */
  String optional(String name) {
    return exchange.parameter(name);
  }

  String required(String name) {
    if (optional(name).isEmpty()) {
      throw OAuthErrors.invalidRequest("the parameter " + name + " is missing");
    }
    return optional(name);
  }

  /**
   * Those asked for or, if none are, {@code usual}. Each must be {@code available}, and the
   * client's.
   */
  Set<String> scopes(Set<String> available, Set<String> usual) {
    Set<String> asked = QueryStrings.words(optional("scope"));
    if (!available.containsAll(asked) || !client.scopes().containsAll(asked)) {
      throw OAuthErrors.of(
          OAuth2ErrorCodes.INVALID_SCOPE, "a scope is beyond what this client may have here");
    }
    // The right to register clients is given only when it is asked for by name.
    return asked.isEmpty()
        ? Sets.difference(Sets.intersection(usual, client.scopes()), Set.of("client.create"))
            .immutableCopy()
        : asked;
  }

  /** For a new authorization. Access beyond a sign-out must be asked for. */
  Set<String> scopes() {
    return scopes(client.scopes(), Sets.difference(client.scopes(), Set.of("offline_access")));
  }
}
