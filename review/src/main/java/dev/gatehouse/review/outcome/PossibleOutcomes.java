package dev.gatehouse.review.outcome;

import com.google.common.collect.HashBasedTable;
import com.google.common.collect.ImmutableSet;
import com.google.common.collect.Table;
import dev.gatehouse.policy.condition.Bindings;
import dev.gatehouse.policy.condition.Condition;
import dev.gatehouse.policy.condition.ConditionEvaluator;
import dev.gatehouse.policy.decision.Assumptions;
import dev.gatehouse.policy.decision.Decider;
import dev.gatehouse.policy.decision.PendingQuestion;
import dev.gatehouse.policy.decision.Verdict;
import dev.gatehouse.policy.facts.Person;
import dev.gatehouse.policy.facts.Proof;
import dev.gatehouse.policy.facts.Question;
import dev.gatehouse.policy.facts.Request;
import dev.gatehouse.policy.facts.Truth;
import dev.gatehouse.policy.role.HeldRoles;
import java.net.InetAddress;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;

/**
 * Decides a {@link PathClass} under both policies, in every scenario that could be: for each
 * address and token that its rules tell apart, and each answer that an open condition or a decision
 * point could give. What is the same question under both policies gets the same answer, so a rule
 * that has not changed causes no doubt. Answers branch only when a decision asks for them.
 */
public final class PossibleOutcomes {
  private static final int MOST_SCENARIOS = 3_000;
  private static final ImmutableSet<List<AccessLevel>> NEVER =
      ImmutableSet.of(List.of(AccessLevel.NONE, AccessLevel.NONE));

  private final PathClass pathClass;
  private final KnownFacts facts;
  private final List<InetAddress> addresses;
  private final List<Proof> proofs;

  public PossibleOutcomes(PathClass pathClass, KnownFacts facts) {
    this.pathClass = pathClass;
    this.facts = facts;
    this.addresses = facts.address() == null ? pathClass.addresses() : List.of(facts.address());
    this.proofs = pathClass.proofs();
  }

  /**
   * How one subject fares.
   *
   * @param changes a gain, a loss, both, or none
   * @param canEnter whether either policy lets them in, in any scenario
   */
  public record Outcome(List<LevelChange> changes, boolean canEnter) {}

  public Outcome outcome(Subject subject, String method) {
    Set<String> open = new TreeSet<>();
    List<Proof> own = proofsOf(subject);
    Set<List<AccessLevel>> all =
        addresses.size() == 1 && own.size() == 1
            ? explore(subject, request(method, addresses.get(0), own.get(0)), open)
            : exploreEach(subject, method, own, open);
    boolean canEnter = !all.equals(NEVER);
    return new Outcome(canEnter ? changes(all, open) : List.of(), canEnter);
  }

  private Request request(String method, InetAddress address, Proof proof) {
    return new Request(method, pathClass.target(), Map::of, address, facts.time(), proof);
  }

  private Set<List<AccessLevel>> exploreEach(
      Subject subject, String method, List<Proof> own, Set<String> open) {
    Table<InetAddress, Proof, Set<List<AccessLevel>>> outcomes = HashBasedTable.create();
    for (InetAddress address : addresses) {
      for (Proof proof : own) {
        outcomes.put(address, proof, explore(subject, request(method, address, proof), open));
      }
    }
    if (outcomes.columnMap().values().stream().anyMatch(PossibleOutcomes::varies)) {
      open.add("the address (" + String.join(", ", pathClass.networks()) + ")");
    }
    if (outcomes.rowMap().values().stream().anyMatch(PossibleOutcomes::varies)) {
      open.add("an access token's client or scopes");
    }
    return outcomes.values().stream().flatMap(Set::stream).collect(Collectors.toSet());
  }

  private static List<LevelChange> changes(Set<List<AccessLevel>> all, Set<String> open) {
    List<LevelChange> changes = new ArrayList<>();
    for (int direction : new int[] {1, -1}) {
      List<List<AccessLevel>> thatWay =
          all.stream()
              .filter(pair -> Integer.signum(pair.get(1).compareTo(pair.get(0))) == direction)
              .toList();
      thatWay.stream()
          .max(
              Comparator.<List<AccessLevel>>comparingInt(
                      pair -> direction * pair.get(1).compareTo(pair.get(0)))
                  .thenComparing(pair -> pair.get(0)))
          .ifPresent(
              widest ->
                  changes.add(
                      new LevelChange(
                          widest.get(0),
                          widest.get(1),
                          all.size() == 1 ? List.of() : List.copyOf(open))));
    }
    return changes;
  }

  private static boolean varies(Map<?, Set<List<AccessLevel>>> outcomes) {
    return outcomes.size() > 1 && Set.copyOf(outcomes.values()).size() > 1;
  }

  private List<Proof> proofsOf(Subject subject) {
    if (proofs.size() == 1 || (subject.before() == null && subject.after() == null)) {
      return List.of(Proof.NONE);
    }
    Set<String> clients = subject.texts(Subject.Kind.CLIENT);
    return clients.isEmpty()
        ? proofs
        : proofs.stream()
            .filter(proof -> proof.client() != null && clients.contains(proof.client()))
            .toList();
  }

  /**
   * The pairs of levels that can come about. If there are several, {@code open} is told what
   * decides.
   */
  private Set<List<AccessLevel>> explore(Subject subject, Request request, Set<String> open) {
    Set<List<AccessLevel>> pairs = new HashSet<>();
    Set<String> asked = new HashSet<>();
    Deque<Map<Object, Truth>> pending = new ArrayDeque<>(List.of(new HashMap<>()));
    for (int tried = 0; !pending.isEmpty(); tried++) {
      if (tried == MOST_SCENARIOS) {
        open.add("more conditions than can be gone through");
        return Set.of(
            List.of(AccessLevel.NONE, AccessLevel.FULL),
            List.of(AccessLevel.FULL, AccessLevel.NONE));
      }
      Scenario scenario = new Scenario(subject, pending.pop(), pending, asked);
      pairs.add(
          List.of(
              scenario.level(pathClass.ruleSets().get(0), request),
              scenario.level(pathClass.ruleSets().get(1), request)));
    }
    if (pairs.size() > 1) {
      open.addAll(asked);
    }
    return pairs;
  }

  /**
   * One set of answers. For a new question it takes the first answer, and leaves the others for
   * later.
   */
  private final class Scenario {
    private final Subject subject;
    private final Map<Object, Truth> answers;
    private final Deque<Map<Object, Truth>> later;
    private final Set<String> asked;

    Scenario(
        Subject subject,
        Map<Object, Truth> answers,
        Deque<Map<Object, Truth>> later,
        Set<String> asked) {
      this.subject = subject;
      this.answers = answers;
      this.later = later;
      this.asked = asked;
    }

    AccessLevel level(PathClass.RuleSet ruleSet, Request whole) {
      ApplicationVersion version = ruleSet.version();
      Person person = subject.under(version);
      Request request =
          person != null && (version.takesTokens() || whole.proof().equals(Proof.NONE))
              ? whole
              : new Request(
                  whole.method(),
                  whole.target(),
                  whole.headers(),
                  whole.address(),
                  whole.time(),
                  Proof.NONE);
      ConditionEvaluator evaluator =
          (condition, bindings) -> evaluate(condition, bindings, version);
      HeldRoles roles =
          person == null
              ? HeldRoles.NONE
              : version
                  .roles()
                  .held(
                      subject.texts(Subject.Kind.ROLE),
                      ruleSet.roles(),
                      person,
                      request,
                      evaluator);
      Decider.Outcome outcome =
          new Assumptions(evaluator, roles, ruleSet.patterns())
              .decide(version.rules(), request, person);
      Verdict verdict = outcome.decision().verdict();
      if ((verdict != Verdict.ALLOW && verdict != Verdict.SECOND_FACTOR_NEEDED)
          || !outcome.pendingQuestions().stream()
              .allMatch(question -> agrees(question, version, request))) {
        return AccessLevel.NONE;
      }
      return verdict == Verdict.ALLOW ? AccessLevel.FULL : AccessLevel.WITH_MFA;
    }

    private Truth evaluate(Condition condition, Bindings bindings, ApplicationVersion version) {
      if (facts.settle(condition, subject.isKnown())) {
        return condition.evaluate(bindings);
      }
      if (bindings.person() == null && condition.isPersonal()) {
        return condition.evaluate(bindings);
      }
      Object path =
          condition.readsPath() ? List.of(bindings.params(), version.rules().caseSensitive()) : "";
      return answer(
          List.of(condition.source(), condition.inputs(bindings), path),
          pathClass.label(condition),
          List.of(Truth.FALSE, Truth.UNKNOWN));
    }

    private boolean agrees(PendingQuestion pending, ApplicationVersion version, Request request) {
      Question question = pending.question();
      List<Object> key =
          List.of(
              version.point(pending.decisionPoint()),
              question.application(),
              question.resource(),
              version.sentToDecisionPoint(
                  question.person(), subject.texts(Subject.Kind.ROLE), request));
      return answer(key, "the decision point " + pending.decisionPoint(), List.of(Truth.FALSE))
          == Truth.TRUE;
    }

    private Truth answer(Object question, String label, List<Truth> others) {
      asked.add(label);
      if (!answers.containsKey(question)) {
        for (Truth other : others) {
          Map<Object, Truth> branch = new HashMap<>(answers);
          branch.put(question, other);
          later.push(branch);
        }
      }
      return answers.computeIfAbsent(question, unused -> Truth.TRUE);
    }
  }
}
