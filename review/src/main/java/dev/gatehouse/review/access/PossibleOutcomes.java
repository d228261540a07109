package dev.gatehouse.review.access;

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
import java.time.Instant;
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
import org.jspecify.annotations.Nullable;

/**
 * Decides a scene under both policies, in every world that could be: for each address and token
 * that its rules tell apart, and each answer that an open condition or a decision point could give.
 * What is the same question under both policies gets the same answer, so a rule that has not
 * changed causes no doubt. Answers branch only when a decision asks for them.
 */
final class PossibleOutcomes {
  private static final int MOST_WORLDS = 3_000;
  private static final ImmutableSet<List<AccessLevel>> NEVER =
      ImmutableSet.of(List.of(AccessLevel.NONE, AccessLevel.NONE));

  private final PathClass pathClass;
  private final Facts facts;
  private final List<InetAddress> addresses;
  private final List<Proof> proofs;

  /**
   * What is known of the request. {@code variables} names those that a condition can read without
   * being open.
   */
  record Facts(Set<String> variables, @Nullable InetAddress address, Instant time) {
    static final Facts NONE = new Facts(Set.of(), null, Instant.EPOCH);
    private static final ImmutableSet<String> OF_KNOWN_PEOPLE =
        ImmutableSet.of(
            "user.id",
            "user.kind",
            "user.login",
            "user.email",
            "user.name",
            "user.groups",
            "user.roles",
            "user.attributes",
            "user.positions");

    boolean settle(Condition condition, boolean personIsKnown) {
      return condition.reads().stream()
          .allMatch(
              name ->
                  variables.contains(name) || (personIsKnown && OF_KNOWN_PEOPLE.contains(name)));
    }
  }

  PossibleOutcomes(PathClass pathClass, Facts facts) {
    this.pathClass = pathClass;
    this.facts = facts;
    this.addresses = facts.address() == null ? pathClass.addresses() : List.of(facts.address());
    this.proofs = pathClass.proofs();
  }

  /**
   * How one subject fares.
   *
   * @param shifts a gain, a loss, both, or none
   * @param canEnter whether either policy lets them in, in any world
   */
  record Outcome(List<LevelChange> shifts, boolean canEnter) {}

  Outcome outcome(Subject subject, String method) {
    Set<String> open = new TreeSet<>();
    List<Proof> own = proofsOf(subject);
    Set<List<AccessLevel>> all =
        addresses.size() == 1 && own.size() == 1
            ? explore(subject, request(method, addresses.get(0), own.get(0)), open)
            : exploreEach(subject, method, own, open);
    boolean canEnter = !all.equals(NEVER);
    return new Outcome(canEnter ? shifts(all, open) : List.of(), canEnter);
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

  private static List<LevelChange> shifts(Set<List<AccessLevel>> all, Set<String> open) {
    List<LevelChange> shifts = new ArrayList<>();
    for (int direction : new int[] {1, -1}) {
      List<List<AccessLevel>> moving =
          all.stream()
              .filter(pair -> Integer.signum(pair.get(1).compareTo(pair.get(0))) == direction)
              .toList();
      moving.stream()
          .max(
              Comparator.<List<AccessLevel>>comparingInt(
                      pair -> direction * pair.get(1).compareTo(pair.get(0)))
                  .thenComparing(pair -> pair.get(0)))
          .ifPresent(
              widest ->
                  shifts.add(
                      new LevelChange(
                          widest.get(0),
                          widest.get(1),
                          all.size() == 1 ? List.of() : List.copyOf(open))));
    }
    return shifts;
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
      if (tried == MOST_WORLDS) {
        open.add("more conditions than can be gone through");
        return Set.of(
            List.of(AccessLevel.NONE, AccessLevel.FULL),
            List.of(AccessLevel.FULL, AccessLevel.NONE));
      }
      World world = new World(subject, pending.pop(), pending, asked);
      pairs.add(
          List.of(
              world.level(pathClass.halves().get(0), request),
              world.level(pathClass.halves().get(1), request)));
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
  private final class World {
    private final Subject subject;
    private final Map<Object, Truth> answers;
    private final Deque<Map<Object, Truth>> later;
    private final Set<String> asked;

    World(
        Subject subject,
        Map<Object, Truth> answers,
        Deque<Map<Object, Truth>> later,
        Set<String> asked) {
      this.subject = subject;
      this.answers = answers;
      this.later = later;
      this.asked = asked;
    }

    AccessLevel level(PathClass.Half half, Request whole) {
      ApplicationVersion version = half.version();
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
                  .held(subject.texts(Subject.Kind.ROLE), half.roles(), person, request, evaluator);
      Decider.Outcome outcome =
          new Assumptions(evaluator, roles, half.patterns())
              .decide(version.rules(), request, person);
      Verdict verdict = outcome.decision().verdict();
      if ((verdict != Verdict.ALLOW && verdict != Verdict.SECOND_FACTOR_NEEDED)
          || !outcome.inquiries().stream().allMatch(pending -> agrees(pending, version, request))) {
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
              Subjects.allAbout(
                  question.person(), subject.texts(Subject.Kind.ROLE), version, request));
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
