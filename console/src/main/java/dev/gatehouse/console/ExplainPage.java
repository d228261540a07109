package dev.gatehouse.console;

import com.google.common.base.Splitter;
import dev.gatehouse.policy.InvalidRuleException;
import dev.gatehouse.review.BadQueryException;
import dev.gatehouse.review.Policy;
import dev.gatehouse.review.explain.DescribedRequest;
import dev.gatehouse.review.explain.Explainer;
import dev.gatehouse.review.explain.Explanation;
import dev.gatehouse.review.explain.Requester;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The explain form and, once it is filled in, its answer or what is wrong with it. */
public record ExplainPage(
    Frame frame, String url, @Nullable Explanation explanation, String error) {

  static ExplainPage of(Frame frame, Policy policy, Instant now) {
    String url = frame.parameter("url");
    if (url.isEmpty()) {
      return new ExplainPage(
          frame,
          policy.settings().applications().stream()
              .findFirst()
              .map(first -> first.origin() + "/")
              .orElse(""),
          null,
          "");
    }
    try {
      Requester requester =
          new Requester(
              frame.parameter("user"),
              items(frame.parameter("groups")),
              attributes(frame.parameter("attributes")),
              Map.of(),
              !frame.parameter("mfa").isEmpty(),
              null,
              Set.of());
      DescribedRequest request =
          new DescribedRequest(
              frame.parameter("method").isEmpty() ? "GET" : frame.parameter("method"),
              url,
              Map.of(),
              frame.parameter("ip").isEmpty()
                  ? DescribedRequest.SOMEWHERE
                  : DescribedRequest.address(frame.parameter("ip")),
              frame.parameter("at").isEmpty() ? now : DescribedRequest.time(frame.parameter("at")));
      return new ExplainPage(
          frame,
          url,
          new Explainer(policy.settings().roles()).explain(policy, requester, request),
          "");
    } catch (BadQueryException | InvalidRuleException e) {
      return new ExplainPage(frame, url, null, "That cannot be explained: " + e.getMessage());
    }
  }

  private static List<String> items(String list) {
    return Splitter.on(',').trimResults().omitEmptyStrings().splitToList(list);
  }

  private static Map<String, Object> attributes(String list) {
    return Requester.values(items(list));
  }
}
