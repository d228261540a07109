package dev.gatehouse.config.load;

import dev.gatehouse.config.Idp;
import dev.gatehouse.config.OwnPath;
import dev.gatehouse.config.SignIn;
import dev.gatehouse.config.yaml.Section;
import dev.gatehouse.config.yaml.Value;
import java.time.Duration;
import java.util.Optional;

/** Reads {@code sign-in}. */
final class SignInReader {
  private SignInReader() {}

  static SignIn read(Section signIn, Optional<Idp> idp) {
    Section session = signIn.get("session").section("\"session\"");
    OwnPath callback = path(signIn.get("callback-path"), "/oauth2callback", idp);
    OwnPath logout = path(signIn.get("logout-path"), "/logout", idp);
    if (callback.segments().equals(logout.segments())) {
      signIn.error("callback-path and logout-path are the same; change one of them");
    }
    return new SignIn(
        session.get("lifetime").duration(Duration.ofHours(8)),
        session.get("idle").duration(Duration.ofHours(1)),
        callback,
        logout);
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
