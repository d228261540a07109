package dev.gatehouse.review.suite;

import static java.util.Objects.requireNonNullElse;

import com.google.common.collect.ImmutableMap;
import dev.gatehouse.config.applications.Application;
import dev.gatehouse.policy.decision.Reason;
import dev.gatehouse.review.Phrases;
import dev.gatehouse.review.Policy;
import dev.gatehouse.review.ResolvedUrl;
import dev.gatehouse.review.explain.Explainer;
import dev.gatehouse.review.explain.Explanation;
import dev.gatehouse.review.explain.Requester;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** The outcome of policy tests. Its components' names are those of the JSON form. */
public record Report(
    int checks,
    int failed,
    List<Result> results,
    List<String> unreachedSubcomponents,
    List<String> unreachedGrants) {

  /** One request, as made by each person. */
  public record Result(String file, int line, String request, List<Failure> failures) {}

  /** {@code expected} is allow, deny or a reason's code. */
  public record Failure(
      String person, String expected, String verdict, String reason, String summary) {
    String text() {
      return person + ": expected " + expected + ", got " + reason + ". " + summary;
    }
  }

  /** Runs the suites. */
  public static Report of(Policy policy, List<Suite> suites) {
    Explainer explainer = new Explainer(policy.settings().roles());
    Coverage coverage = new Coverage();
    List<Result> results = new ArrayList<>();
    int checks = 0;
    for (Suite suite : suites) {
      for (Suite.Case test : suite.cases()) {
        List<Failure> failures = new ArrayList<>();
        suite
            .people()
            .forEach(
                (name, requester) -> {
                  Explanation actual =
                      explainer.explain(policy, asSeenBy(policy, requester, test), test.request());
                  coverage.note(actual);
                  failure(name, test, actual).ifPresent(failures::add);
                });
        checks += suite.people().size();
        results.add(
            new Result(
                suite.file(),
                test.line(),
                test.request().method() + " " + test.request().url(),
                failures));
      }
    }
    return new Report(
        checks,
        results.stream().mapToInt(result -> result.failures().size()).sum(),
        results,
        coverage.unreachedSubcomponents(policy),
        coverage.unreachedGrants(policy));
  }

  /** An application without {@code bearer} does not look at an access token. */
  private static Requester asSeenBy(Policy policy, Requester requester, Suite.Case test) {
    Application application = ResolvedUrl.of(policy.settings(), test.request().url()).application();
    boolean hasToken = requester.client() != null || !requester.scopes().isEmpty();
    return hasToken && application != null && application.bearer() == null
        ? Requester.ANONYMOUS
        : requester;
  }

  private static Optional<Failure> failure(String name, Suite.Case test, Explanation actual) {
    String reason = test.reasons().get(name);
    boolean allow = test.allowed().contains(name);
    // What a decision point or a second factor may yet allow has not been shown to be denied.
    boolean passes =
        reason != null
            ? reason.equals(actual.reason())
            : allow == actual.allows()
                && !actual.reason().equals(Reason.REFERRED.code())
                && !actual.reason().equals(Reason.SECOND_FACTOR_NEEDED.code());
    return passes
        ? Optional.empty()
        : Optional.of(
            new Failure(
                name,
                requireNonNullElse(reason, allow ? "allow" : "deny"),
                actual.verdict(),
                actual.reason(),
                actual.summary() + circumstances(actual, reason == null && !allow)));
  }

  private static String circumstances(Explanation actual, boolean wantsDenial) {
    String grants =
        actual.readings().stream()
            .flatMap(reading -> reading.subcomponents().stream())
            .flatMap(match -> Stream.concat(match.allow().stream(), match.deny().stream()))
            .map(Explanation.Checked::grant)
            .toList()
            .toString();
    return (grants.matches("(?s).*\\bnow\\b.*")
            ? " It was tried at " + actual.time() + "; \"at\" fixes the time."
            : "")
        + (wantsDenial && actual.reason().equals(Reason.SECOND_FACTOR_NEEDED.code())
            ? " They could give one; if that is meant, expect this reason."
            : "");
  }

  public String text() {
    List<String> lines = new ArrayList<>();
    for (Result result : results) {
      if (!result.failures().isEmpty()) {
        lines.add(result.file() + ":" + result.line() + ": FAILED " + result.request());
        result.failures().forEach(failure -> lines.add("  " + failure.text()));
      }
    }
    ImmutableMap.of(
            "Subcomponents that no case reached:",
            unreachedSubcomponents,
            "Grants that held in no case:",
            unreachedGrants)
        .forEach(
            (heading, items) -> {
              if (!items.isEmpty()) {
                lines.add(heading);
                items.forEach(item -> lines.add("  " + item));
              }
            });
    lines.add(
        Phrases.count(checks, "check", "checks")
            + " of "
            + Phrases.count(results.size(), "request", "requests")
            + ": "
            + (failed == 0 ? "all passed." : failed + " failed."));
    return Phrases.lines(lines);
  }
}
