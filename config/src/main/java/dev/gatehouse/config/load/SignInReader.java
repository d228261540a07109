package dev.gatehouse.config.load;

import com.google.common.base.Strings;
import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableMap;
import com.google.common.collect.Maps;
import dev.gatehouse.config.ClaimNames;
import dev.gatehouse.config.Idp;
import dev.gatehouse.config.Oidc;
import dev.gatehouse.config.OwnPath;
import dev.gatehouse.config.SecondFactor;
import dev.gatehouse.config.SignIn;
import dev.gatehouse.config.Url;
import dev.gatehouse.config.yaml.Section;
import dev.gatehouse.config.yaml.Value;
import dev.gatehouse.policy.InvalidRuleException;
import java.net.URI;
import java.net.URISyntaxException;
import java.security.cert.X509Certificate;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** Reads {@code sign-in}. */
final class SignInReader {
  private static final ImmutableList<String> EXTERNAL_ONLY =
      ImmutableList.of(
          "client-id",
          "client-secret",
          "scopes",
          "claims",
          "mfa",
          "internal-url",
          "ca",
          "userinfo");

  private final Section signIn;
  private final ClaimNames claims;

  SignInReader(Section signIn) {
    this.signIn = signIn;
    this.claims = claims(signIn.get("claims"), ClaimNames.DEFAULT);
  }

  boolean isExternal() {
    return List.of(signIn.get("issuer"), signIn.get("discovery")).stream()
        .anyMatch(Value::isPresent);
  }

  ClaimNames claims() {
    return claims;
  }

  SignIn read(Optional<Idp> idp) {
    if (!isExternal()) {
      EXTERNAL_ONLY.stream()
          .map(signIn::get)
          .filter(Value::isPresent)
          .forEach(
              value ->
                  value.keyError(
                      "this key is for an external provider; add sign-in.issuer, or remove it"));
    }
    Section session = signIn.get("session").section("\"session\"");
    OwnPath callback = path(signIn.get("callback-path"), "/oauth2callback", idp);
    OwnPath logout = path(signIn.get("logout-path"), "/logout", idp);
    if (callback.segments().equals(logout.segments())) {
      signIn.error("callback-path and logout-path are the same; change one of them");
    }
    return new SignIn(
        isExternal() ? provider().orElse(null) : null,
        claims,
        secondFactor(signIn.get("mfa").section("\"mfa\"")),
        Set.copyOf(signIn.get("return-origins").each(ApplicationsReader::origin)),
        session.get("lifetime").duration(Duration.ofHours(8)),
        session.get("idle").duration(Duration.ofHours(1)),
        callback,
        logout);
  }

  private Optional<Oidc> provider() {
    Value issuerValue = signIn.get("issuer");
    Optional<URI> discovery =
        signIn.get("discovery").isPresent()
            ? signIn.get("discovery").parse(SignInReader::address)
            : issuerValue.parse(
                text ->
                    address(
                        Url.parse(text).origin()
                            + Url.parse(text).basePath()
                            + Oidc.DISCOVERY_PATH));
    if (issuerValue.text().filter(text -> text.endsWith(Oidc.DISCOVERY_PATH)).isPresent()) {
      issuerValue.error(
          "this is the address of a discovery document; name the key \"discovery\", or cut off "
              + Oidc.DISCOVERY_PATH);
    }
    Url internal = signIn.get("internal-url").parse(Url::parse).orElse(null);
    List<X509Certificate> trusted = signIn.get("ca").file(KeyFiles::certificates).orElse(List.of());
    String clientId = signIn.require("client-id", "gatehouse").name().orElse("");
    String secret = signIn.get("client-secret").text().map(Strings::emptyToNull).orElse(null);
    List<String> scopes = signIn.get("scopes").each(IdpReader::scope);
    List<String> withOpenId =
        scopes.isEmpty()
            ? Oidc.DEFAULT_SCOPES
            : Stream.concat(Stream.of("openid"), scopes.stream()).distinct().toList();
    boolean userinfo = signIn.get("userinfo").bool(true);
    return discovery.map(
        address ->
            new Oidc(
                issuerValue.text().orElse(null),
                address,
                internal,
                trusted,
                clientId,
                secret,
                withOpenId,
                userinfo));
  }

  /** An http or https URL, which may have a query. */
  private static URI address(String text) throws InvalidRuleException {
    Url.parse(text.replaceFirst("\\?.*", ""));
    try {
      return new URI(text);
    } catch (URISyntaxException e) {
      throw new InvalidRuleException(e.getReason() + "; percent-encode it");
    }
  }

  static ClaimNames claims(Value value, ClaimNames inherited) {
    Section claims = value.section("\"claims\"");
    Value attributes = claims.get("attributes");
    return new ClaimNames(
        claims.get("login").name().orElse(inherited.login()),
        claims.get("email").name().orElse(inherited.email()),
        claims.get("name").name().orElse(inherited.name()),
        claims.get("groups").name().orElse(inherited.groups()),
        attributes.isPresent()
            ? ImmutableMap.copyOf(
                Maps.transformValues(attributes.entries(), claim -> claim.name().orElse("")))
            : inherited.attributes());
  }

  private static SecondFactor secondFactor(Section mfa) {
    List<String> acrValues = mfa.get("acr-values").each(IdpReader::scope);
    Set<String> amr = Set.copyOf(mfa.get("amr").each(IdpReader::scope));
    Value maxAge = mfa.get("max-age");
    return new SecondFactor(
        acrValues,
        amr.isEmpty() && acrValues.isEmpty() ? Set.of("mfa") : amr,
        maxAge.isPresent() ? maxAge.duration(Duration.ofHours(1)) : null);
  }

  private static OwnPath path(Value value, String fallback, Optional<Idp> idp) {
    OwnPath path = value.parse(OwnPath::parse).orElse(OwnPath.of(fallback));
    idp.map(provider -> provider.issuer().path())
        .filter(
            issuer ->
                (path.text() + "/").regionMatches(true, 0, issuer + "/", 0, issuer.length() + 1))
        .ifPresent(
            issuer ->
                value.error(
                    path.text()
                        + " lies under the embedded provider's "
                        + issuer
                        + "; move one of them"));
    return path;
  }
}
