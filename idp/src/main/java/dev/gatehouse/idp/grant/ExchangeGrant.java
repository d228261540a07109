package dev.gatehouse.idp.grant;

import com.google.common.collect.ImmutableSet;
import dev.gatehouse.config.idp.Client;
import dev.gatehouse.config.users.User;
import dev.gatehouse.idp.core.OAuthErrors;
import dev.gatehouse.idp.token.Tokens;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * Token exchange (RFC 8693): one of our access tokens for another, with no more scope and no more
 * time.
 */
record ExchangeGrant(Tokens tokens) implements Grant {
  private static final int MOST_IN_A_ROW = 10;
  private static final String ACCESS_TOKEN = "urn:ietf:params:oauth:token-type:access_token";
  private static final ImmutableSet<String> TYPES =
      ImmutableSet.of(ACCESS_TOKEN, "urn:ietf:params:oauth:token-type:jwt");

  @Override
  public TokenResponse redeem(TokenRequest request) {
    Client client = request.client();
    String wanted = request.optional("requested_token_type");
    if (!wanted.isEmpty() && !TYPES.contains(wanted)) {
      throw OAuthErrors.invalidRequest("only an access token can be requested");
    }
    Tokens.Active subject = presented(request, "subject_token", token -> token.concerns(client));
    if (subject.exchanges() >= MOST_IN_A_ROW) {
      throw OAuthErrors.invalidRequest("subject_token has been through too many exchanges");
    }
    String actor =
        request.optional("actor_token").isEmpty()
            ? User.CLIENT_PREFIX + client.id()
            : presented(request, "actor_token", token -> token.clientId().equals(client.id()))
                .subject();
    Set<String> scopes = request.scopes(subject.scopes(), subject.scopes());
    return new TokenResponse(
        tokens.exchanged(client, subject, scopes, audiences(request), actor),
        null,
        Map.of("issued_token_type", wanted.isEmpty() ? ACCESS_TOKEN : wanted));
  }

  private Tokens.Active presented(
      TokenRequest request, String name, Predicate<Tokens.Active> mayPresent) {
    if (!TYPES.contains(request.required(name + "_type"))) {
      throw OAuthErrors.invalidRequest(name + "_type must be " + ACCESS_TOKEN);
    }
    return tokens
        .active(request.required(name))
        .filter(mayPresent)
        .orElseThrow(
            () ->
                OAuthErrors.invalidRequest(
                    name + " is expired, revoked, or not meant for this client"));
  }

  private static List<String> audiences(TokenRequest request) {
    List<String> asked =
        Stream.of("audience", "resource")
            .map(request.exchange().request()::getParameterValues)
            .filter(Objects::nonNull)
            .flatMap(Stream::of)
            .distinct()
            .toList();
    if (!request.client().audiences().containsAll(asked)) {
      throw OAuthErrors.of("invalid_target", "an audience is not among this client's");
    }
    return asked.isEmpty() ? request.client().audiences() : asked;
  }
}
