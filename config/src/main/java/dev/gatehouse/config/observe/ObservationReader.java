package dev.gatehouse.config.observe;

import com.google.common.collect.ImmutableMap;
import com.google.common.primitives.Doubles;
import dev.gatehouse.config.values.Url;
import dev.gatehouse.config.yaml.Section;
import dev.gatehouse.config.yaml.Value;
import dev.gatehouse.policy.InvalidRuleException;
import java.util.Optional;

/** Reads {@code audit}, {@code access-log} and {@code tracing}. */
public final class ObservationReader {
  private static final ImmutableMap<String, Logs.Decisions> DECISIONS =
      ImmutableMap.of(
          "all", Logs.Decisions.ALL, "denied", Logs.Decisions.DENIED, "none", Logs.Decisions.NONE);

  private ObservationReader() {}

  public static Logs logs(Section root) {
    Section audit = root.get("audit").section("\"audit\"");
    Value access = root.get("access-log");
    return new Logs(
        audit.get("decisions").choice(DECISIONS).orElse(Logs.Decisions.DENIED),
        audit.get("file").path().orElse(null),
        access.isMapping() || access.bool(false),
        access.isMapping()
            ? access.section("\"access-log\"").get("file").path().orElse(null)
            : null);
  }

  public static Optional<Tracing> tracing(Section tracing) {
    double sample = tracing.get("sample").parse(ObservationReader::share).orElse(1.0);
    return tracing
        .require("otlp", "http://127.0.0.1:4318")
        .parse(Url::parse)
        .map(
            url ->
                new Tracing(
                    url.basePath().isEmpty() ? new Url(url.origin(), "/v1/traces") : url, sample));
  }

  private static double share(String text) throws InvalidRuleException {
    Double share = Doubles.tryParse(text);
    if (share == null || !(share >= 0 && share <= 1)) {
      throw new InvalidRuleException("write a number from 0 to 1, like 0.1");
    }
    return share;
  }
}
