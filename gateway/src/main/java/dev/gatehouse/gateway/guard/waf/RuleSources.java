package dev.gatehouse.gateway.guard.waf;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.io.Resources;
import dev.gatehouse.config.applications.waf.Waf;
import dev.gatehouse.gateway.guard.waf.modsecurity.RulePatterns;
import dev.gatehouse.gateway.guard.waf.modsecurity.RuleSet;
import dev.gatehouse.policy.InvalidRuleException;
import dev.gatehouse.policy.path.RequestPath;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * All that goes into one rule set, in order: our own directives, then the user's sources.
 *
 * <p>Whether an exclusion applies is settled here, on the canonical path, and told to the engine in
 * a header that no client can send.
 */
record RuleSources(String preamble, List<Waf.Source> sources, int textLimit) {
  static final String HINT_HEADER = "X-Gatehouse-Waf";

  /** The hint that a body has been cut short, so that it is no wonder if it cannot be parsed. */
  static final String PARTIAL = "partial";

  private static final int FIRST_ID = 99_900_000;

  static RuleSources of(Waf waf) {
    // The engine always blocks. In detect mode it is we who do not listen.
    StringBuilder text = new StringBuilder("SecRuleEngine On\n");
    text.append(
        onHint(
            PARTIAL,
            FIRST_ID,
            2,
            Stream.of("ruleRemoveById=200002-200004", "ruleRemoveById=200015")));
    for (int i = 0; i < waf.exclusions().size(); i++) {
      text.append(
          onHint(Integer.toString(i), FIRST_ID + 1 + i, 1, removals(waf.exclusions().get(i))));
    }
    return new RuleSources(text.toString(), waf.rules(), waf.textLimit());
  }

  private static String onHint(String hint, int id, int phase, Stream<String> controls) {
    return "SecRule REQUEST_HEADERS:%s \"@streq %s\" \"id:%s,phase:%s,pass,nolog,t:none,ctl:%s\"\n"
        .formatted(HINT_HEADER, hint, id, phase, controls.collect(Collectors.joining(",ctl:")));
  }

  private static Stream<String> removals(Waf.Exclusion exclusion) {
    List<String> tags =
        exclusion.rules().isEmpty() && exclusion.tags().isEmpty()
            ? List.of("OWASP_CRS")
            : exclusion.tags();
    return Stream.concat(
            exclusion.rules().stream().map(id -> "ById=" + id),
            tags.stream().map(tag -> "ByTag=" + tag))
        .flatMap(
            which ->
                exclusion.fields().isEmpty()
                    ? Stream.of("ruleRemove" + which)
                    : exclusion.fields().stream()
                        .map(field -> "ruleRemoveTarget" + which + ";" + field));
  }

  /** The hints for the exclusions that cover a path. */
  static List<String> hints(Waf waf, RequestPath path) {
    return IntStream.range(0, waf.exclusions().size())
        .filter(i -> waf.exclusions().get(i).covers(path))
        .mapToObj(Integer::toString)
        .toList();
  }

  RuleSet compile() throws InvalidRuleException {
    RuleSet rules = new RuleSet();
    try {
      rules.add(preamble);
      for (Waf.Source source : sources) {
        if (source instanceof Waf.CoreRuleSet core) {
          rules.add("SecRequestBodyNoFilesLimit " + textLimit + "\n" + resource("crs-before.conf"));
          for (Path file : core.files()) {
            rules.add(file);
          }
          rules.add(resource("crs-after.conf"));
        } else {
          Path file = ((Waf.RuleFile) source).path();
          rules.add(file);
          RulePatterns.check(file);
        }
      }
      return rules;
    } catch (InvalidRuleException e) {
      rules.release();
      throw e;
    }
  }

  private static String resource(String name) {
    try {
      return Resources.toString(Resources.getResource(RuleSources.class, name), UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
