package dev.gatehouse.config.decisionpoints;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Sets;
import dev.gatehouse.config.applications.ApplicationsReader;
import dev.gatehouse.config.cache.CacheTimes;
import dev.gatehouse.config.keys.KeyFiles;
import dev.gatehouse.config.problems.ErrorPhrases;
import dev.gatehouse.config.signin.Oidc;
import dev.gatehouse.config.yaml.Section;
import dev.gatehouse.config.yaml.Value;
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
public final class DecisionPointsReader {
  private final Map<String, Section> sections = new LinkedHashMap<>();

  public DecisionPointsReader(Value mapping) {
    mapping
        .entries()
        .forEach(
            (name, value) -> {
              if (!name.matches("[\\w.-]{1,64}")) {
                value.keyError(
                    "a decision point's name has up to 64 letters, digits and the characters _ . -");
              }
              sections.put(name, value.section("decision point " + ErrorPhrases.quote(name)));
            });
  }

  public Set<String> names() {
    return sections.keySet();
  }

  /** The points that bring applications of their own. */
  public Set<String> empowerIdNames() {
    return Set.copyOf(Sets.filter(names(), this::bringsApplications));
  }

  private boolean bringsApplications(String name) {
    return requireNonNull(sections.get(name)).get("empowerid").isPresent();
  }

  public DecisionPoints read(
      CacheTimes cache, @Nullable Oidc provider, ApplicationsReader applications) {
    List<DecisionPointSettings> points = new ArrayList<>();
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

  public static Optional<DecisionPointSettings> point(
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
        .map(DecisionPointSettings.Protocol.class::cast)
        .or(() -> empowerId)
        .map(
            protocol ->
                new DecisionPointSettings(name, protocol, timeout, concurrency, trusted, cache));
  }

  /** Text that is to go in a header. */
  static String headerValue(String text) throws InvalidRuleException {
    if (!text.matches("[!-~]+")) {
      throw new InvalidRuleException("it must be printable ASCII without spaces, and not empty");
    }
    return text;
  }
}
