package dev.gatehouse.gateway.observe.decisions;

import com.google.common.net.InetAddresses;
import com.google.common.util.concurrent.ThreadFactoryBuilder;
import dev.gatehouse.config.Settings;
import dev.gatehouse.config.applications.Application;
import dev.gatehouse.config.console.BuiltInArea;
import dev.gatehouse.config.observe.AuditEvent;
import dev.gatehouse.config.users.User;
import dev.gatehouse.gateway.exchange.CanonicalRequest;
import dev.gatehouse.gateway.observe.EventLog;
import dev.gatehouse.gateway.observe.Metrics;
import dev.gatehouse.policy.decision.Decider;
import dev.gatehouse.policy.decision.Decision;
import dev.gatehouse.policy.decision.Reason;
import dev.gatehouse.policy.decision.Verdict;
import dev.gatehouse.policy.facts.DirectoryView;
import dev.gatehouse.policy.facts.Person;
import dev.gatehouse.policy.facts.Proof;
import dev.gatehouse.policy.facts.Question;
import dev.gatehouse.policy.facts.Request;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Decides each request again under a candidate, on a thread of its own. What it cannot keep up
 * with, it drops and counts.
 */
public final class ShadowMode implements AutoCloseable {
  private static final int MOST_WAITING = 1_024;

  private record Candidate(Settings settings, Decider decider, boolean readsHeaders) {}

  private final EventLog log;
  private final Metrics metrics;
  private final @Nullable DirectoryView stored;
  private final ExecutorService thread;
  private volatile @Nullable Candidate candidate;

  /** {@code stored} is null with an external provider. */
  public ShadowMode(EventLog log, Metrics metrics, @Nullable DirectoryView stored) {
    this.log = log;
    this.metrics = metrics;
    this.stored = stored;
    this.thread =
        new ThreadPoolExecutor(
            1,
            1,
            0,
            TimeUnit.SECONDS,
            new ArrayBlockingQueue<>(MOST_WAITING),
            new ThreadFactoryBuilder().setNameFormat("gatehouse-shadow").setDaemon(true).build(),
            (task, executor) -> count("dropped"));
  }

  public void follow(Settings settings) {
    candidate =
        new Candidate(
            settings, Decider.uncached(settings.roles()), DecisionRecorder.readsHeaders(settings));
    Stream.of("same", "different", "dropped")
        .forEach(
            result -> metrics.registry().counter("gatehouse.shadow.decisions", "result", result));
  }

  public boolean isOn() {
    return candidate != null;
  }

  boolean readsHeaders() {
    Candidate current = candidate;
    return current != null && current.readsHeaders();
  }

  /** Returns at once. */
  void offer(RecordedDecision live) {
    Candidate current = candidate;
    if (current != null) {
      thread.execute(() -> compare(live, current));
    }
  }

  private void compare(RecordedDecision live, Candidate next) {
    Application application = counterpart(live, next.settings());
    Request request = live.request();
    if (application == null) {
      // It may be one that EmpowerID brings, which no file has.
      if (next.settings().decisionPoints().pulled().isEmpty()
          || BuiltInArea.Kind.of(live.application()).isPresent()) {
        conclude(live, Verdict.DENY, "unknown_host", null);
      }
      return;
    }
    if (!application.allowEncodedSlash() && request.target().path().raw().matches("(?is).*%2f.*")) {
      conclude(live, Verdict.DENY, "bad_request", null);
      return;
    }
    boolean tokenIgnored = application.bearer() == null && request.proof().client() != null;
    Person person = tokenIgnored ? null : personUnder(next.settings(), live.person());
    Request shown =
        person != null
            ? request
            : new Request(
                request.method(),
                request.target(),
                request.headers(),
                request.address(),
                request.time(),
                Proof.NONE);
    Decider.Outcome outcome =
        next.decider().decide(application.rules(), shown, person, live.otherMethods());
    Decision decision =
        outcome.decision().reason() == Reason.REFERRED
                && asksTheSame(live, outcome, next.settings())
            ? live.decision()
            : outcome.decision();
    conclude(live, decision.verdict(), decision.reason().code(), decision.subcomponent());
  }

  private static @Nullable Application counterpart(RecordedDecision live, Settings next) {
    Optional<Application> host = next.applicationAt(live.application().origin());
    return (BuiltInArea.Kind.of(live.application()).isPresent()
            ? host.flatMap(one -> next.builtInAreaAt(one, live.request().target().path().plain()))
            : host)
        .orElse(null);
  }

  /** The candidate's own {@code users} count. */
  private @Nullable Person personUnder(Settings next, @Nullable Person person) {
    if (person == null
        || stored == null
        || next.idp() == null
        || person.login().startsWith(User.CLIENT_PREFIX)) {
      return person;
    }
    User inFile = next.users().find(person.login());
    DirectoryView.Entry held = inFile != null ? inFile : stored.entry(person.login());
    if (held == null || held.disabled() || !held.person().login().equals(person.login())) {
      return null;
    }
    String writtenId = inFile == null ? "" : next.users().writtenId(inFile);
    return held.person()
        .withIds(writtenId.isEmpty() ? person.id() : writtenId, person.subject())
        .withClaims(person.claims())
        .withUnknown(person.unknown());
  }

  /**
   * No decision point is asked twice. If it would get the same questions, its real answer stands.
   */
  private static boolean asksTheSame(
      RecordedDecision live, Decider.Outcome outcome, Settings next) {
    Decider.Outcome real =
        Decider.uncached(live.settings().roles())
            .decide(live.application().rules(), live.request(), live.person(), live.otherMethods());
    return questions(outcome, next).equals(questions(real, live.settings()));
  }

  private static List<?> questions(Decider.Outcome outcome, Settings settings) {
    return outcome.pendingQuestions().stream()
        .map(
            pending -> {
              Question asked = pending.question();
              Person person = asked.person();
              return List.of(
                  settings.decisionPoints().points().stream()
                      .filter(point -> point.name().equals(pending.decisionPoint()))
                      .map(point -> point.protocol().toString())
                      .toList(),
                  asked.application(),
                  asked.resource(),
                  asked.params(),
                  asked.roles(),
                  person.name(),
                  person.email(),
                  person.groups(),
                  person.attributes());
            })
        .toList();
  }

  private void conclude(
      RecordedDecision live, Verdict verdict, String reason, @Nullable String subcomponent) {
    boolean same = verdict == live.decision().verdict();
    if (!same) {
      Map<String, Object> more = new LinkedHashMap<>();
      more.put("candidate_verdict", verdict.code());
      more.put("candidate_reason", reason);
      Optional.ofNullable(subcomponent).ifPresent(name -> more.put("candidate_subcomponent", name));
      Person person = live.person();
      log.audit(
          live.settings().logs(),
          new AuditEvent(
              "shadow",
              live.requestId(),
              person == null ? null : person.login(),
              live.application().name(),
              live.decision().subcomponent(),
              live.decision().verdict().code(),
              live.decision().reason().code(),
              InetAddresses.toAddrString(live.request().address()),
              live.request().method(),
              CanonicalRequest.loggable(live.request().target())),
          more);
    }
    count(same ? "same" : "different");
  }

  private void count(String result) {
    metrics.registry().counter("gatehouse.shadow.decisions", "result", result).increment();
  }

  @Override
  public void close() {
    thread.shutdownNow();
  }
}
