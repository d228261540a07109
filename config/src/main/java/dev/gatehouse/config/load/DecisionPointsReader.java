package dev.gatehouse.config.load;

import static java.util.Objects.requireNonNull;

import dev.gatehouse.config.DecisionPoints;
import dev.gatehouse.config.Oidc;
import dev.gatehouse.config.Settings;
import dev.gatehouse.config.remote.EmpowerIdApi;
import dev.gatehouse.config.remote.Point;
import dev.gatehouse.config.remote.PulledApplications;
import dev.gatehouse.config.yaml.Section;
import dev.gatehouse.config.yaml.Value;
import dev.gatehouse.config.yaml.Words;
import dev.gatehouse.policy.InvalidRuleException;
import java.security.cert.X509Certificate;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Reads {@code decision-points}. */
final class DecisionPointsReader {
  private final Map<String, Section> sections = new LinkedHashMap<>();

  DecisionPointsReader(Value mapping) {
    mapping
        .entries()
        .forEach(
            (name, value) -> {
              if (!name.matches("[\\w.-]{1,64}")) {
                value.keyError(
                    "a decision point's name has up to 64 letters, digits and the characters _ . -");
              }
              sections.put(name, value.section("decision point " + Words.quote(name)));
            });
  }

  Set<String> names() {
    return sections.keySet();
  }

  boolean bringsApplications(String name) {
    return requireNonNull(sections.get(name)).get("empowerid").isPresent();
  }

  DecisionPoints read(
      Settings.CacheTimes cache, @Nullable Oidc provider, ApplicationsReader applications) {
    List<Point> points = new ArrayList<>();
    Map<String, PulledApplications> pulled = new HashMap<>();
    sections.forEach(
        (name, section) -> {
          EmpowerIdReader empowerId =
              new EmpowerIdReader(section.get("empowerid").section("\"empowerid\""), cache.rbac());
          point(name, section, cache.abac(), empowerId.api(provider, true)).ifPresent(points::add);
          if (bringsApplications(name)) {
            pulled.put(name, empowerId.applications(applications));
          }
        });
    return new DecisionPoints(List.copyOf(points), Map.copyOf(pulled));
  }

  static Optional<Point> point(
      String name, Section section, Duration cache, Optional<EmpowerIdApi> empowerId) {
    Value authZen = section.get("authzen");
    if (authZen.isPresent() == section.get("empowerid").isPresent()) {
      section.error(
          section.label()
              + " needs either \"authzen\" or \"empowerid\"; write it like authzen: {url: \"https://pdp.example.com\"}");
    }
    Duration timeout = section.get("timeout").duration(Duration.ofSeconds(2));
    int concurrency = section.get("concurrency").number(256, 1, 10_000);
    List<X509Certificate> trusted =
        section.get("ca").file(KeyFiles::certificates).orElse(List.of());
    return AuthZenReader.read(authZen.section("\"authzen\""))
        .map(Point.Protocol.class::cast)
        .or(() -> empowerId)
        .map(protocol -> new Point(name, protocol, timeout, concurrency, trusted, cache));
  }

  /** Text that is to go in a header. */
  static String headerValue(String text) throws InvalidRuleException {
    if (!text.matches("[!-~]+")) {
      throw new InvalidRuleException("it must be printable ASCII without spaces, and not empty");
    }
    return text;
  }
}
