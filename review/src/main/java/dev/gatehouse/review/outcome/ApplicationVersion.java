package dev.gatehouse.review.outcome;

import com.google.common.hash.HashCode;
import com.google.common.hash.Hashing;
import dev.gatehouse.config.applications.Application;
import dev.gatehouse.config.decisionpoints.DecisionPointSettings;
import dev.gatehouse.policy.condition.Condition;
import dev.gatehouse.policy.condition.ConditionEvaluator;
import dev.gatehouse.policy.decision.Grant;
import dev.gatehouse.policy.decision.Rules;
import dev.gatehouse.policy.decision.Subcomponent;
import dev.gatehouse.policy.decision.Unmatched;
import dev.gatehouse.policy.facts.Person;
import dev.gatehouse.policy.facts.Request;
import dev.gatehouse.policy.facts.Truth;
import dev.gatehouse.policy.match.PathTemplate;
import dev.gatehouse.policy.role.Role;
import dev.gatehouse.policy.role.Roles;
import dev.gatehouse.review.Policy;
import java.util.Arrays;
import java.util.Collection;
import java.util.IdentityHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.BiConsumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** One application under one of the two policies. */
public final class ApplicationVersion {
  private final boolean isNew;
  private final Policy policy;
  private final @Nullable Application application;
  private final Rules rules;
  private final IdentityHashMap<Subcomponent, Part> parts = new IdentityHashMap<>();

  /**
   * What a subcomponent brings to a decision.
   *
   * @param roles those that can make a difference to it
   * @param definition equal for two that decide alike about the same person, wherever they stand
   */
  public record Part(
      Subcomponent subcomponent, List<Role> roles, Set<Subject.Name> names, HashCode definition) {}

  /** {@code application} is null if this policy has no such one, and so lets nobody in. */
  public ApplicationVersion(boolean isNew, Policy policy, @Nullable Application application) {
    this(
        isNew,
        policy,
        application,
        application == null
            ? new Rules(List.of(), Unmatched.DENY, Set.of(), false)
            : application.rules());
  }

  private ApplicationVersion(
      boolean isNew, Policy policy, @Nullable Application application, Rules rules) {
    this.isNew = isNew;
    this.policy = policy;
    this.application = application;
    this.rules = rules;
  }

  /** This version as if it had only these subcomponents. */
  public ApplicationVersion with(List<Subcomponent> subcomponents) {
    return new ApplicationVersion(
        isNew,
        policy,
        application,
        new Rules(subcomponents, Unmatched.DENY, Set.of(), rules.caseSensitive()));
  }

  public boolean isNew() {
    return isNew;
  }

  public Rules rules() {
    return rules;
  }

  public Roles roles() {
    return policy.settings().roles();
  }

  List<Role> rolesOfGroup(String group) {
    return roles().all().stream().filter(role -> role.groups().contains(group)).toList();
  }

  boolean takesTokens() {
    return application != null && application.bearer() != null;
  }

  /** Equal for two decision points that would answer alike. */
  Object point(String name) {
    return policy.settings().decisionPoints().points().stream()
        .filter(point -> point.name().equals(name))
        .<Object>map(DecisionPointSettings::protocol)
        .findFirst()
        .orElse(name);
  }

  /**
   * All that a decision point is told of a person. A role with an open condition is named by that
   * condition.
   */
  public Object sentToDecisionPoint(Person person, Set<String> givenRoles, Request request) {
    Set<String> open = new TreeSet<>();
    ConditionEvaluator evaluator =
        (condition, bindings) -> {
          if (KnownFacts.NONE.settle(condition, !person.login().isEmpty())) {
            return condition.evaluate(bindings);
          }
          open.add(condition.source());
          return Truth.UNKNOWN;
        };
    return Arrays.asList(
        Subject.factsOf(person),
        roles().held(givenRoles, roles().all(), person, request, evaluator),
        open);
  }

  /** Whether a path with this extension, which these subcomponents match, is a public file. */
  public boolean isPublicFile(List<Subcomponent> matching, String extension) {
    return rules.publicExtensions().contains(extension)
        && matching.stream()
            .allMatch(
                one ->
                    one.matcher() instanceof PathTemplate template && template.coversEverything());
  }

  public Part part(Subcomponent subcomponent) {
    return parts.computeIfAbsent(subcomponent, this::describe);
  }

  private Part describe(Subcomponent subcomponent) {
    List<Condition> conditions = subcomponent.conditions();
    List<Role> roles =
        conditions.stream().anyMatch(Condition::readsRoles)
            ? List.copyOf(roles().all())
            : subcomponent.grants().stream()
                .flatMap(grant -> grant.who().roles().stream())
                .flatMap(name -> roles().giving(name).stream())
                .distinct()
                .toList();
    Set<Subject.Name> names = new LinkedHashSet<>();
    BiConsumer<Subject.Kind, Set<String>> add =
        (kind, texts) -> texts.forEach(text -> names.add(new Subject.Name(kind, text)));
    for (Role role : roles) {
      add.accept(Subject.Kind.ROLE, Set.of(role.name()));
      add.accept(Subject.Kind.GROUP, role.groups());
      add.accept(Subject.Kind.USER, role.users());
    }
    for (Grant grant : subcomponent.grants()) {
      add.accept(Subject.Kind.GROUP, grant.who().groups());
      add.accept(Subject.Kind.USER, grant.who().users());
      add.accept(Subject.Kind.CLIENT, grant.who().clients());
    }
    if (!subcomponent.pointChecks().isEmpty()) {
      // A decision point is told of them all.
      for (Role role : roles().all()) {
        add.accept(Subject.Kind.ROLE, Set.of(role.name()));
        add.accept(Subject.Kind.GROUP, role.groups());
      }
    }
    names.removeIf(
        name -> name.kind() == Subject.Kind.USER && policy.people().find(name.text()) != null);
    List<Object> definition =
        List.of(
            subcomponent.allow().stream().map(ApplicationVersion::definition).sorted().toList(),
            subcomponent.deny().stream().map(ApplicationVersion::definition).sorted().toList(),
            subcomponent.mfa(),
            subcomponent.matcher() instanceof PathTemplate template
                ? template.coversEverything()
                : "pattern",
            conditions.stream().anyMatch(Condition::readsPath)
                ? subcomponent.matcher() + " " + rules.caseSensitive()
                : "",
            // A decision point sees all roles, so it never counts as unchanged.
            subcomponent.pointChecks().isEmpty() ? "" : isNew + " " + subcomponent.pointChecks(),
            roles.stream().map(ApplicationVersion::definition).sorted().toList());
    return new Part(
        subcomponent, roles, names, Hashing.sha256().hashUnencodedChars(definition.toString()));
  }

  private static String definition(Grant grant) {
    Grant.Who who = grant.who();
    return who.anyone()
        + joined(
            List.of(
                who.users(),
                who.groups(),
                who.roles(),
                who.clients(),
                grant.methods(),
                grant.networks(),
                grant.scopes()),
            grant.when());
  }

  private static String definition(Role role) {
    return joined(
        List.of(Set.of(role.name()), role.users(), role.groups(), role.includes()), role.when());
  }

  /** No name has a control character, so those keep the lists apart. */
  private static String joined(List<Collection<?>> lists, @Nullable Condition when) {
    return lists.stream()
            .map(
                list ->
                    list.stream().map(Object::toString).sorted().collect(Collectors.joining("\1")))
            .collect(Collectors.joining("\2"))
        + "\2"
        + (when == null ? "" : when.source())
        + "\3";
  }
}
