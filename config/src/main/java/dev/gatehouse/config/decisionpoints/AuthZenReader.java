package dev.gatehouse.config.decisionpoints;

import com.google.common.collect.ImmutableMap;
import dev.gatehouse.config.values.Field;
import dev.gatehouse.config.values.Url;
import dev.gatehouse.config.yaml.Section;
import dev.gatehouse.policy.InvalidRuleException;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;

/** Reads a decision point's {@code authzen}. */
final class AuthZenReader {
  private AuthZenReader() {}

  static Optional<AuthZenApi> read(Section authZen) {
    String token = authZen.get("token").parse(DecisionPointsReader::headerValue).orElse(null);
    Section subject = authZen.get("subject").section("\"subject\"");
    Field id = subject.get("id").parse(AuthZenReader::id).orElse(Field.LOGIN);
    AuthZenApi.Entity who =
        entity(
            subject,
            "identity",
            ImmutableMap.of(
                "groups", Field.GROUPS, "roles", Field.ROLES, "attributes", Field.ALL_ATTRIBUTES));
    AuthZenApi.Entity what =
        entity(
            authZen.get("resource").section("\"resource\""),
            "route",
            ImmutableMap.of(
                "application", Field.APPLICATION, "path", Field.PATH, "params", Field.ALL_PARAMS));
    return authZen
        .require("url", "https://pdp.example.com")
        .parse(AuthZenReader::url)
        .map(url -> new AuthZenApi(url, token, who, id, what));
  }

  private static Url url(String text) throws InvalidRuleException {
    Url url = Url.parse(text);
    if (url.basePath().endsWith(AuthZenApi.EVALUATION_PATH)) {
      throw new InvalidRuleException(
          "this is an endpoint, not the server; cut off " + AuthZenApi.EVALUATION_PATH);
    }
    return new Url(url.origin(), url.basePath());
  }

  private static Field id(String text) throws InvalidRuleException {
    Field field = Field.parseOfPerson(text);
    if (field.equals(Field.GROUPS) || field.equals(Field.ROLES)) {
      throw new InvalidRuleException(
          "an id is one value, not a list; write it like user.login or user.claims.sub");
    }
    return field;
  }

  /** Properties add to the defaults, since a policy that misses one may skip a rule that denies. */
  private static AuthZenApi.Entity entity(
      Section section, String type, Map<String, Field> defaults) {
    Map<String, Field> properties = new LinkedHashMap<>(defaults);
    section
        .get("properties")
        .entries()
        .forEach(
            (name, value) -> {
              if (value.isMapping()) {
                value
                    .section("a fixed value")
                    .require("text", "v2")
                    .text()
                    .ifPresent(text -> properties.put(name, new Field(Field.Source.TEXT, text)));
              } else if (value.text().filter("none"::equals).isPresent()) {
                if (properties.remove(name) == null) {
                  value.unknown("default property", name, section.label(), defaults.keySet());
                }
              } else {
                value.parse(Field::parse).ifPresent(field -> properties.put(name, field));
              }
            });
    return new AuthZenApi.Entity(
        section.get("type").name().orElse(type), ImmutableMap.copyOf(properties));
  }
}
