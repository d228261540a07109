package dev.gatehouse.config.load;

import com.google.common.collect.ImmutableMap;
import com.google.common.collect.ImmutableSet;
import dev.gatehouse.config.Application;
import dev.gatehouse.config.Idp;
import dev.gatehouse.config.Oidc;
import dev.gatehouse.config.OwnPath;
import dev.gatehouse.config.PasswordHash;
import dev.gatehouse.config.Url;
import dev.gatehouse.config.yaml.Section;
import dev.gatehouse.config.yaml.Value;
import dev.gatehouse.config.yaml.Words;
import dev.gatehouse.policy.InvalidRuleException;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Reads {@code idp}. */
final class IdpReader {
  private static final ImmutableMap<String, String> GRANTS =
      ImmutableMap.of("authorization_code", "authorization_code");

  private IdpReader() {}

  /** Empty only if the applications, from which the issuer follows, have errors. */
  static Optional<Idp> read(Section idp, List<Application> applications) {
    Distinct ids = new Distinct();
    List<Idp.Client> clients =
        idp.get("clients").items().stream()
            .map(item -> client(item.section("client"), ids))
            .toList();
    return idp.get("issuer")
        .parse(IdpReader::issuer)
        .or(() -> applications.stream().findFirst().map(first -> new Url(first.origin(), "/oauth")))
        .map(issuer -> new Idp(issuer, clients));
  }

  private static Url issuer(String text) throws InvalidRuleException {
    Url url = Url.parse(text);
    if (!url.basePath().endsWith("/oauth")) {
      throw new InvalidRuleException("it must end in /oauth, like " + url.origin() + "/oauth");
    }
    return new Url(url.origin(), OwnPath.parse(url.basePath()).text());
  }

  private static Idp.Client client(Section client, Distinct ids) {
    String id = client.name("id", "wiki").orElse("");
    if (id.equals(Idp.GATEWAY_CLIENT_ID)) {
      client
          .get("id")
          .error("the id " + Words.quote(id) + " belongs to the gateway itself; choose another");
    } else if (!id.isEmpty()) {
      ids.add(id, client.get("id"), "the id " + Words.quote(id), "rename one of them");
    }
    client.get("grants").someItems().forEach(item -> item.choice(GRANTS));
    Set<String> scopes = texts(client.get("scopes"), IdpReader::scope);
    return new Idp.Client(
        id,
        client.get("secret").parse(PasswordHash::parse).orElse(null),
        scopes.isEmpty() ? Set.copyOf(Oidc.DEFAULT_SCOPES) : scopes,
        client.get("audience").name().orElse(id),
        texts(
            client.require("redirect-uris", "[\"https://wiki.example.com/callback\"]"),
            IdpReader::redirectUri),
        texts(client.get("post-logout-redirect-uris"), IdpReader::redirectUri));
  }

  private static Set<String> texts(Value list, Value.Parser<String> parser) {
    return ImmutableSet.copyOf(list.each(parser));
  }

  static String scope(String text) throws InvalidRuleException {
    if (!text.matches("[!#-\\[\\]-~]+")) {
      throw new InvalidRuleException(
          "it cannot have spaces or quotes; write several values as a list, like [one, two]");
    }
    return text;
  }

  private static String redirectUri(String text) throws InvalidRuleException {
    try {
      URI uri = new URI(text);
      if (uri.isAbsolute()
          && !uri.isOpaque()
          && uri.getRawFragment() == null
          && !text.contains("*")) {
        return text;
      }
    } catch (URISyntaxException e) {
      throw new InvalidRuleException(
          e.getReason() + "; write it like https://wiki.example.com/callback");
    }
    throw new InvalidRuleException(
        "write the whole address, without # or *, like https://wiki.example.com/callback");
  }
}
