package dev.gatehouse.config.load;

import dev.gatehouse.config.Application;
import dev.gatehouse.config.Cors;
import dev.gatehouse.config.HeaderNames;
import dev.gatehouse.config.IdentityHeader;
import dev.gatehouse.config.Origin;
import dev.gatehouse.config.Route;
import dev.gatehouse.config.Url;
import dev.gatehouse.config.yaml.Section;
import dev.gatehouse.config.yaml.Value;
import dev.gatehouse.config.yaml.Words;
import dev.gatehouse.policy.InvalidRuleException;
import dev.gatehouse.policy.decision.Rules;
import dev.gatehouse.policy.path.Host;
import java.util.List;
import java.util.Optional;

/** Reads {@code applications}. */
final class ApplicationsReader {
  private final KnownNames names;
  private final Distinct applicationNames = new Distinct();
  private final Distinct origins = new Distinct();

  ApplicationsReader(KnownNames names) {
    this.names = names;
  }

  List<Application> read(Value list) {
    return list.someItems().stream()
        .flatMap(item -> application(item.section("application")).stream())
        .toList();
  }

  private Optional<Application> application(Section section) {
    Optional<String> name = section.name("name", "shop");
    name.ifPresent(
        text ->
            applicationNames.add(
                text, section.get("name"), "the name " + Words.quote(text), "rename one of them"));
    Value url = section.require("url", "https://shop.example.com");
    Optional<Origin> origin = url.parse(ApplicationsReader::origin);
    origin.ifPresent(
        o ->
            origins.add(
                new Host(o.host(), o.port()),
                url,
                "the address " + o.authority(),
                "give each application its own host or port, or use routes in one"));

    boolean caseSensitive = section.get("case-sensitive").bool(false);
    List<IdentityHeader> identityHeaders =
        IdentityHeadersReader.read(section.get("identity-headers"));
    List<Route> routes =
        new RoutesReader(caseSensitive, HeaderNames.identity(identityHeaders)).read(section);
    boolean preserveHost = section.get("preserve-host").bool(true);
    boolean assertion = section.get("assertion").bool(false);
    Cors cors = CorsReader.read(section.get("cors").section("\"cors\""));
    boolean allowEncodedSlash = section.get("allow-encoded-slash").bool(false);
    Rules rules = new RulesReader(names, origin.orElse(null), caseSensitive).read(section);
    return origin.map(
        o ->
            new Application(
                name.orElse(""),
                o,
                routes,
                preserveHost,
                allowEncodedSlash,
                identityHeaders,
                assertion,
                cors,
                rules));
  }

  static Origin origin(String text) throws InvalidRuleException {
    Url url = Url.parse(text);
    if (!url.basePath().isEmpty()) {
      throw new InvalidRuleException("it cannot have a path; write only " + url.origin());
    }
    return url.origin();
  }
}
