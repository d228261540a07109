package dev.gatehouse.config.directory;

import com.google.common.collect.ImmutableSet;
import com.google.common.collect.Maps;
import dev.gatehouse.config.problems.ErrorPhrases;
import dev.gatehouse.config.yaml.Section;
import dev.gatehouse.config.yaml.Value;
import dev.gatehouse.policy.condition.ExpressionKind;
import dev.gatehouse.policy.condition.LooseComparison;
import java.util.LinkedHashMap;
import java.util.Map;

/** Reads one entry of a source's {@code flow}. */
final class FlowReader {
  private FlowReader() {}

  static Flow read(String attribute, Value value, KnownFields fields) {
    Section flow = value.section("the flow of " + ErrorPhrases.quote(attribute));
    String direction =
        flow.get("direction")
            .choice(Maps.asMap(ImmutableSet.of("in", "out", "both", "none"), word -> word))
            .orElse("in");
    boolean both = direction.equals("both");
    boolean plain = attribute.equals(Fields.GROUPS) || attribute.equals(Fields.ACTIVE);
    boolean isSwitch = Fields.SWITCHES.containsKey(attribute);
    if (!plain && !isSwitch && !Fields.isAttribute(fields.checked(attribute, value))) {
      value.keyError(
          ErrorPhrases.quote(attribute) + " is about the account, and does not flow; remove it");
    }
    Map<String, String> lookup = new LinkedHashMap<>();
    flow.get("lookup")
        .entries()
        .forEach((from, to) -> to.text().ifPresent(text -> lookup.put(from, text)));
    if (lookup.keySet().stream().map(LooseComparison::key).distinct().count() < lookup.size()
        || (both
            && lookup.values().stream().map(LooseComparison::key).distinct().count()
                < lookup.size())) {
      flow.get("lookup")
          .error(
              "this table has a value twice, in this or another letter case, so looking it up would be a guess");
    }
    Flow read =
        new Flow(
            both || direction.equals("in"),
            both || direction.equals("out"),
            flow.get("priority").number(Flow.USUAL_PRIORITY, 0, 1_000_000),
            fields.expression(flow.get("transform"), ExpressionKind.TRANSFORM),
            fields.expression(flow.get("transform-out"), ExpressionKind.TRANSFORM),
            lookup,
            flow.get("handler").name().orElse(""));
    if (read.transformOut() != null && !both) {
      flow.get("transform-out")
          .keyError("this is for direction: both; with one direction, write transform");
    }
    boolean converts =
        read.transform() != null || (!isSwitch && !lookup.isEmpty()) || !read.handler().isEmpty();
    if ((plain
            || isSwitch
            || attribute.equals(Fields.MANAGER)
            || attribute.equals(Fields.LOCATION)
            || attribute.equals(Fields.BUSINESS_ROLE))
        && (both || converts)) {
      flow.error(
          ErrorPhrases.quote(attribute)
              + " flows one way and unchanged; keep only direction: in, out or none, and for a switch lookup");
    }
    return read;
  }
}
