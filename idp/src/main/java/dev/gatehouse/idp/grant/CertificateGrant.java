package dev.gatehouse.idp.grant;

import dev.gatehouse.config.idp.Client;
import dev.gatehouse.config.keys.Thumbprints;
import dev.gatehouse.config.users.User;
import dev.gatehouse.directory.store.Json;
import dev.gatehouse.idp.core.IdpContext;
import dev.gatehouse.idp.core.OAuthErrors;
import dev.gatehouse.idp.saml.wire.Assertion;
import dev.gatehouse.idp.saml.wire.AssertionValidator;
import dev.gatehouse.idp.saml.wire.PartnerTrust;
import dev.gatehouse.idp.saml.wire.SamlRefusal;
import dev.gatehouse.idp.ticket.Tickets;
import dev.gatehouse.idp.token.Authorization;
import dev.gatehouse.policy.decision.Verdict;
import java.security.cert.X509Certificate;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A SAML assertion whose Issuer is the client, signed by the person's certificate whose thumbprint
 * is its NameID.
 */
record CertificateGrant(IdpContext context, TokenIssuer issuer, Tickets tickets) implements Grant {
  private static final Logger LOG = LoggerFactory.getLogger(CertificateGrant.class);

  @Override
  public TokenResponse redeem(TokenRequest request) {
    Client client = request.client();
    Set<String> scopes = request.scopes();
    try {
      Assertion assertion =
          AssertionValidator.ofCertificateHolder(
              request.required("assertion"),
              thumbprint ->
                  new PartnerTrust(
                      client.id(),
                      holder(thumbprint)
                          .map(found -> List.of(found.getValue()))
                          .orElseThrow(
                              () ->
                                  new SamlRefusal(
                                      "no active person has a current certificate with that thumbprint; see `gatehouse user update --certificate`")),
                      false,
                      PartnerTrust.USUAL_SKEW,
                      context.now()),
              AssertionGrant.audiences(context));
      User user =
          holder(assertion.nameId().value())
              .orElseThrow(() -> new SamlRefusal("its person has gone"))
              .getKey();
      if (!tickets.useUp(
          "assertion " + Json.write(List.of(client.id(), user.login(), assertion.id())),
          assertion.stale())) {
        request.exchange().audit("token", user.subject(), Verdict.DENY, "assertion_reused");
        throw new SamlRefusal("it has been used already");
      }
      request.exchange().audit("token", user.subject(), Verdict.ALLOW, "assertion_accepted");
      return issuer.start(
          client, Authorization.of(client, context.proof(user, "swk"), null, scopes), false);
    } catch (SamlRefusal refusal) {
      LOG.warn(
          "request {}: the client {} has sent an assertion that is refused: {}",
          request.exchange().request().getHeader("X-Request-Id"),
          client.id(),
          refusal.getMessage());
      // OAuth allows neither quotes nor other than ASCII in a description.
      throw OAuthErrors.invalidGrant(
          "the assertion is refused: "
              + String.valueOf(refusal.getMessage())
                  .replace('"', '\'')
                  .replaceAll("[^ -\\[\\]-~]", "?"));
    }
  }

  /** The active person who has this certificate, if it is valid now. */
  private Optional<Map.Entry<User, X509Certificate>> holder(String name) {
    String thumbprint = name.replaceAll("[: ]", "").toLowerCase(Locale.ROOT);
    Instant now = context.now();
    return context
        .users()
        .filter(user -> !user.disabled())
        .flatMap(
            user ->
                user.certificates().stream()
                    .filter(
                        one ->
                            Thumbprints.of(one).contains(thumbprint)
                                && AssertionGrant.isCurrent(one, now))
                    .map(one -> Map.entry(user, one)))
        .findFirst();
  }
}
