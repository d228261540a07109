package dev.gatehouse.policy.decision;

import com.google.common.collect.Maps;
import com.google.common.collect.Sets;
import dev.gatehouse.policy.condition.Bindings;
import dev.gatehouse.policy.condition.Condition;
import dev.gatehouse.policy.condition.Truth;
import dev.gatehouse.policy.facts.Person;
import dev.gatehouse.policy.facts.Request;
import dev.gatehouse.policy.match.PathTemplate;
import dev.gatehouse.policy.path.LetterCase;
import dev.gatehouse.policy.path.Reading;
import dev.gatehouse.policy.role.HeldRoles;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Evaluates grants for one person and one request. */
final class Grants {
  private static final int MAX_UNCERTAIN_ROLES = 4;

  private final Decider decider;
  private final Request request;
  private final @Nullable Person person;
  private final HeldRoles roles;

  Grants(Decider decider, Request request, @Nullable Person person, HeldRoles roles) {
    this.decider = decider;
    this.request = request;
    this.person = person;
    this.roles = roles;
  }

  boolean isAnonymous() {
    return person == null;
  }

  String method() {
    return request.method();
  }

  Truth allows(Subcomponent subcomponent, Reading path, boolean caseSensitive) {
    return any(
        subcomponent.allow(),
        when ->
            evaluate(
                when,
                caseSensitive ? path.text() : LetterCase.fold(path.text()),
                params(when, subcomponent, path)));
  }

  /** Where case does not count, a deny that reads {@code params} also holds in another case. */
  Truth denies(Subcomponent subcomponent, Reading path, boolean caseSensitive) {
    return any(
        subcomponent.deny(),
        when -> {
          Map<String, String> params = params(when, subcomponent, path);
          Truth asTyped =
              evaluate(when, caseSensitive ? path.text() : LetterCase.fold(path.text()), params);
          return caseSensitive || params.isEmpty()
              ? asTyped
              : asTyped.or(
                  evaluate(
                      when,
                      LetterCase.fold(path.text()),
                      Maps.transformValues(params, LetterCase::fold)));
        });
  }

  private Truth any(List<Grant> grants, Function<Condition, Truth> evaluate) {
    Truth any = Truth.FALSE;
    for (Grant grant : grants) {
      Truth holds = grant.covers(request) ? fits(grant.who()) : Truth.FALSE;
      Condition when = grant.when();
      any = any.or(holds == Truth.FALSE || when == null ? holds : holds.and(evaluate.apply(when)));
      if (any == Truth.TRUE) {
        break;
      }
    }
    return any;
  }

  private Truth fits(Grant.Who who) {
    if (person == null) {
      return Truth.of(who.anyone());
    }
    if (who.namesNobody()
        || who.users().contains(person.login())
        || !Collections.disjoint(person.groups(), who.groups())) {
      return Truth.TRUE;
    }
    return roles.includeAnyOf(who.roles());
  }

  private static Map<String, String> params(
      Condition when, Subcomponent subcomponent, Reading path) {
    return when.readsPath() && subcomponent.matcher() instanceof PathTemplate template
        ? template.parameters(path)
        : Map.of();
  }

  /**
   * A condition that reads uncertain roles has a result only if it is the same whichever are held.
   */
  private Truth evaluate(Condition when, String path, Map<String, String> params) {
    Truth result =
        decider.evaluate(when, new Bindings(person, roles.certain(), request, path, params));
    if (roles.uncertain().isEmpty() || !when.readsRoles()) {
      return result;
    }
    if (roles.uncertain().size() > MAX_UNCERTAIN_ROLES) {
      return Truth.UNKNOWN;
    }
    for (Set<String> assumed : Sets.powerSet(roles.uncertain())) {
      if (when.evaluate(
              new Bindings(person, Sets.union(roles.certain(), assumed), request, path, params))
          != result) {
        return Truth.UNKNOWN;
      }
    }
    return result;
  }
}
