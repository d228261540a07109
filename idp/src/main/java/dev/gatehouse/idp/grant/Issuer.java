package dev.gatehouse.idp.grant;

import dev.gatehouse.config.User;
import dev.gatehouse.config.provider.Client;
import dev.gatehouse.config.provider.GrantType;
import dev.gatehouse.idp.realm.OAuthErrors;
import dev.gatehouse.idp.realm.Realm;
import dev.gatehouse.idp.token.Authorization;
import dev.gatehouse.idp.token.Authorizations;
import dev.gatehouse.idp.token.RefreshToken;
import dev.gatehouse.idp.token.Tokens;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Turns an authorization into tokens. */
public record Issuer(Realm realm, Tokens tokens, Authorizations authorizations) {

  /**
   * Stores a new authorization. With {@code lasting}, a client that may refresh gets a refresh
   * token.
   */
  Issued start(Client client, Authorization authorization, boolean lasting) {
    RefreshToken refresh =
        lasting && client.grants().contains(GrantType.REFRESH_TOKEN) ? RefreshToken.first() : null;
    Issued issued = issue(client, authorization, refresh);
    authorizations.start(client, authorization, refresh);
    return issued;
  }

  Issued issue(Client client, Authorization authorization, @Nullable RefreshToken refresh) {
    User user = holder(client, authorization);
    return new Issued(
        tokens.access(client, authorization),
        refresh,
        authorization.scopes().contains("openid")
            ? Map.of("id_token", tokens.id(client, authorization, user, null).getTokenValue())
            : Map.of());
  }

  /** The person, if what they have shown still counts for this client. */
  User holder(Client client, Authorization authorization) {
    if (client.demands().secondFactor() && !authorization.evidence().hasSecondFactor()) {
      throw OAuthErrors.invalidGrant("this client needs a sign-in with a second factor");
    }
    return realm
        .current(authorization.evidence())
        .orElseThrow(() -> OAuthErrors.invalidGrant("the person must sign in again"));
  }
}
