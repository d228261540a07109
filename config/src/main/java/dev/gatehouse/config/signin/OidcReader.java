package dev.gatehouse.config.signin;

import com.google.common.base.Strings;
import dev.gatehouse.config.keys.KeyFiles;
import dev.gatehouse.config.values.Scopes;
import dev.gatehouse.config.values.Url;
import dev.gatehouse.config.yaml.Section;
import dev.gatehouse.config.yaml.Value;
import java.net.URI;
import java.security.cert.X509Certificate;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads an OpenID provider: that of {@code sign-in}, or an upstream's {@code oidc}. */
public final class OidcReader {
  private OidcReader() {}

  /** {@code document} is null where the keys for unusual providers are not offered. */
  public static Optional<Oidc> read(Section section, @Nullable Value document) {
    Value issuerValue = section.get("issuer");
    Optional<URI> discovery =
        document != null && document.isPresent()
            ? document.parse(Url::parseWithQuery)
            : issuerValue.parse(
                text ->
                    Url.parseWithQuery(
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
        document == null ? null : section.get("internal-url").parse(Url::parse).orElse(null);
    List<X509Certificate> trusted =
        section.get("ca").file(KeyFiles::certificates).orElse(List.of());
    String clientId = section.require("client-id", "gatehouse").name().orElse("");
    String secret = section.get("client-secret").text().map(Strings::emptyToNull).orElse(null);
    List<String> scopes = section.get("scopes").each(Scopes::parse);
    List<String> withOpenId =
        scopes.isEmpty()
            ? Oidc.DEFAULT_SCOPES
            : Stream.concat(Stream.of("openid"), scopes.stream()).distinct().toList();
    boolean userinfo = section.get("userinfo").bool(true);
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
}
