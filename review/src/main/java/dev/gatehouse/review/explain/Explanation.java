package dev.gatehouse.review.explain;

import dev.gatehouse.policy.decision.Decision;
import dev.gatehouse.policy.decision.Reason;
import dev.gatehouse.policy.decision.Verdict;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * One decision with its reasons. Its components' names are those of the JSON form.
 *
 * @param path canonical: decoded, without parameters or a trailing slash
 * @param person null for the anonymous
 * @param readings one for each way in which a backend may read the path; nearly always one
 * @param forwarding null unless the request would go on to a backend
 */
public record Explanation(
    String verdict,
    String reason,
    String summary,
    @Nullable String application,
    @Nullable String subcomponent,
    String method,
    String path,
    String ip,
    String time,
    @Nullable Who person,
    List<HeldRole> roles,
    List<PathReading> readings,
    @Nullable Forwarding forwarding,
    List<String> notes) {

  /** Who asked. */
  public record Who(
      String login,
      Set<String> groups,
      Map<String, Object> attributes,
      boolean mfa,
      @Nullable String client,
      Set<String> scopes) {}

  /** A role that is held or, if its condition failed, is not {@code certain}. */
  public record HeldRole(String name, boolean certain, String how) {}

  /** The subcomponents that match one reading, the winner first. */
  public record PathReading(String path, String reason, List<Match> subcomponents) {}

  /** {@code part} is winner, outranked or pattern. */
  public record Match(
      String name,
      String matcher,
      String part,
      boolean mfa,
      List<String> decisionPoints,
      List<Checked> allow,
      List<Checked> deny) {}

  /** One grant. {@code finding} is a code for {@code why}. */
  public record Checked(String grant, boolean holds, String finding, String why) {}

  /** Where the request would go, and the headers that Gatehouse would set. */
  public record Forwarding(List<String> urls, Map<String, String> headers, List<String> filters) {}

  public boolean allows() {
    return verdict.equals(Verdict.ALLOW.code());
  }

  /** For a real request, whose upstream URL would show its query. */
  public Explanation withoutForwarding() {
    return with(verdict, reason, summary, null);
  }

  /** With what a decision point really said, where the rules left it open. */
  public Explanation answered(Decision real) {
    return !reason.equals(Reason.REFERRED.code())
        ? this
        : with(
            real.verdict().code(),
            real.reason().code(),
            "The rules allowed it, and the decision point "
                + (real.verdict() == Verdict.ALLOW
                    ? "agreed."
                    : real.verdict() == Verdict.DENY ? "said no." : "gave no answer."),
            forwarding);
  }

  private Explanation with(
      String verdict, String reason, String summary, @Nullable Forwarding forwarding) {
    return new Explanation(
        verdict,
        reason,
        summary,
        application,
        subcomponent,
        method,
        path,
        ip,
        time,
        person,
        roles,
        readings,
        forwarding,
        notes);
  }
}
