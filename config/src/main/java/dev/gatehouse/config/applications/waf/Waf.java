package dev.gatehouse.config.applications.waf;

import dev.gatehouse.policy.match.TemplateIndex;
import dev.gatehouse.policy.path.RequestPath;
import java.nio.file.Path;
import java.util.List;

/**
 * An application's web application firewall. Sizes are in bytes.
 *
 * @param blocks false if it only reports what it would block
 * @param textLimit how much of a form, JSON, XML or text body is inspected
 * @param passesOverLimit whether a body that is over its limit goes on, inspected only in part
 */
public record Waf(
    List<Source> rules,
    boolean blocks,
    List<Exclusion> exclusions,
    int bodyLimit,
    int textLimit,
    boolean passesOverLimit,
    int responseLimit) {
  /** Where rules come from. */
  public sealed interface Source {}

  /** A file in ModSecurity's language. */
  public record RuleFile(Path path) implements Source {}

  /** The Core Rule Set, which gets our base configuration. */
  public record CoreRuleSet(List<Path> files) implements Source {}

  /**
   * Switches off the rules with these ids or tags: for some fields, or altogether if none is named.
   *
   * @param paths holds one template, for the paths that this is meant for
   */
  public record Exclusion(
      List<String> rules, List<String> tags, List<String> fields, TemplateIndex<Boolean> paths) {
    public boolean covers(RequestPath path) {
      return path.readings().stream().noneMatch(reading -> paths.find(reading).isEmpty());
    }
  }
}
