package dev.gatehouse.config.signin;

import com.google.common.base.Strings;
import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableMap;
import com.google.common.collect.Maps;
import dev.gatehouse.config.applications.ApplicationsReader;
import dev.gatehouse.config.idp.Idp;
import dev.gatehouse.config.idp.IdpReader;
import dev.gatehouse.config.keys.KeyFiles;
import dev.gatehouse.config.values.ReservedPath;
import dev.gatehouse.config.values.Url;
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
import org.jspecify.annotations.Nullable;

/** Reads {@code sign-in}. */
public final class SignInReader {
  private static final ImmutableList<String> EXTERNAL_ONLY =
      ImmutableList.of(
          "client-id", "client-secret", "scopes", "claims", "internal-url", "ca", "userinfo");

  private final Section signIn;
  private final ClaimNames claims;

  public SignInReader(Section signIn) {
    this.signIn = signIn;
    this.claims = claims(signIn.get("claims"), ClaimNames.DEFAULT);
  }

  public boolean isExternal() {
    return List.of(signIn.get("issuer"), signIn.get("discovery")).stream()
        .anyMatch(Value::isPresent);
  }

  public ClaimNames claims() {
    return claims;
  }

  public SignIn read(Optional<Idp> idp) {
    if (!isExternal()) {
      refuse(EXTERNAL_ONLY.stream().map(signIn::get));
    }
    Section session = signIn.get("session").section("\"session\"");
    ReservedPath callback = path(signIn.get("callback-path"), "/oauth2callback", idp);
    ReservedPath logout = path(signIn.get("logout-path"), "/logout", idp);
    if (callback.segments().equals(logout.segments())) {
      signIn.error("callback-path and logout-path are the same; change one of them");
    }
    return new SignIn(
        isExternal() ? provider(signIn, signIn.get("discovery")).orElse(null) : null,
        claims,
        secondFactor(signIn.get("mfa").section("\"mfa\"")),
        Set.copyOf(signIn.get("return-origins").each(ApplicationsReader::origin)),
        session.get("lifetime").duration(Duration.ofHours(8)),
        session.get("idle").duration(Duration.ofHours(1)),
        callback,
        logout);
  }

  /** {@code document} is null where the keys for unusual providers are not offered. */
  public static Optional<Oidc> provider(Section signIn, @Nullable Value document) {
    Value issuerValue = signIn.get("issuer");
    Optional<URI> discovery =
        document != null && document.isPresent()
            ? document.parse(SignInReader::address)
            : issuerValue.parse(
                text ->
                    address(
                        Url.parse(text).origin()
                            + Url.parse(text).basePath()
                            + Oidc.DISCOVERY_PATH));
    if (issuerValue.text().filter(text -> text.endsWith(Oidc.DISCOVERY_PATH)).isPresent()) {
      issuerValue.error(
          "this is the address of a discovery document; "
              + (document == null ? "" : "name the key \"discovery\", or ")
              + "cut off "
              + Oidc.DISCOVERY_PATH);
    }
    Url internal =
        document == null ? null : signIn.get("internal-url").parse(Url::parse).orElse(null);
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
  public static URI address(String text) throws InvalidRuleException {
    Url.parse(text.replaceFirst("\\?.*", ""));
    try {
      return new URI(text);
    } catch (URISyntaxException e) {
      throw new InvalidRuleException(e.getReason() + "; percent-encode it");
    }
  }

  public static ClaimNames claims(Value value, ClaimNames inherited) {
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

  private SecondFactor secondFactor(Section mfa) {
    Value age = mfa.get("max-age");
    Duration maxAge = age.isPresent() ? age.duration(Duration.ofHours(1)) : null;
    if (!isExternal()) {
      refuse(Stream.of(mfa.get("acr-values"), mfa.get("amr")));
      return new SecondFactor(List.of(Idp.MFA_ACR), Set.of(), maxAge);
    }
    List<String> acrValues = mfa.get("acr-values").each(IdpReader::scope);
    Set<String> amr = Set.copyOf(mfa.get("amr").each(IdpReader::scope));
    return new SecondFactor(
        acrValues, amr.isEmpty() && acrValues.isEmpty() ? Set.of("mfa") : amr, maxAge);
  }

  private static void refuse(Stream<Value> externalOnly) {
    externalOnly
        .filter(Value::isPresent)
        .forEach(
            value ->
                value.keyError(
                    "this key is for an external provider; add sign-in.issuer, or remove it"));
  }

  private static ReservedPath path(Value value, String fallback, Optional<Idp> idp) {
    ReservedPath path = value.parse(ReservedPath::parse).orElse(ReservedPath.of(fallback));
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
