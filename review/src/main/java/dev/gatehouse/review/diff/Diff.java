package dev.gatehouse.review.diff;

import static java.util.Objects.requireNonNullElse;

import dev.gatehouse.config.applications.Application;
import dev.gatehouse.config.console.BuiltInArea;
import dev.gatehouse.policy.facts.Person;
import dev.gatehouse.review.Policy;
import dev.gatehouse.review.outcome.ApplicationVersion;
import dev.gatehouse.review.outcome.Subject;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * How access differs between two policies. Its components' names are those of the JSON form.
 *
 * @param changes what becomes public comes first, then other gains, then losses
 * @param open settings that have changed and can change access, in ways that the files do not show
 * @param notCompared what was left out
 */
public record Diff(
    boolean changed, List<AccessChange> changes, List<String> open, List<String> notCompared) {

  public static Diff between(Policy old, Policy next) {
    Set<String> logins = new TreeSet<>();
    Stream.of(old, next)
        .forEach(policy -> policy.people().all().forEach(user -> logins.add(user.login())));
    Subjects subjects =
        new Subjects(
            logins.stream()
                .map(login -> Subject.known(old.active(login), next.active(login)))
                .filter(subject -> subject.login() != null)
                .toList());
    List<AccessChange> changes = new ArrayList<>();
    List<String> open = new ArrayList<>(SettingChanges.between(old.settings(), next.settings()));
    List<String> notCompared = new ArrayList<>();
    for (List<@Nullable Application> pair : pairs(old.guarded(), next.guarded())) {
      Application before = pair.get(0);
      Application after = pair.get(1);
      String name = requireNonNullElse(after, before).name();
      ApplicationDiff diff =
          new ApplicationDiff(
              name,
              new ApplicationVersion(false, old, before),
              new ApplicationVersion(true, next, after),
              subjects,
              true);
      changes.addAll(diff.changes());
      if (before != null && after != null) {
        open.addAll(SettingChanges.between(before, after));
      }
      if (!diff.isComplete()) {
        open.add(
            "Some changed rules of "
                + name
                + " name too many groups and roles to try their combinations, other than those of known people.");
      }
    }
    if (!next.settings().decisionPoints().pulled().isEmpty()) {
      notCompared.add("The applications that EmpowerID brings are in neither file.");
    }
    if (!next.holdsPeople() && !logins.isEmpty()) {
      notCompared.add(
          "Known people count with what the directory says of them, and without the groups and attributes that their provider adds.");
    }
    changes.sort(
        Comparator.comparing((AccessChange change) -> !(change.gain() && change.anonymous()))
            .thenComparing(change -> !change.gain())
            .thenComparing(change -> !change.certain()));
    return new Diff(!changes.isEmpty() || !open.isEmpty(), changes, open, notCompared);
  }

  /** What one person, or the anonymous, gains by a policy over one that lets nobody in. */
  public static List<AccessChange> gainsOverNothing(Policy policy, @Nullable Person person) {
    Subjects subjects = new Subjects(List.of(Subject.known(person, person)));
    return policy.guarded().stream()
        .flatMap(
            one ->
                new ApplicationDiff(
                        one.name(),
                        new ApplicationVersion(false, policy, null),
                        new ApplicationVersion(true, policy, one),
                        subjects,
                        false)
                    .changes().stream())
        .toList();
  }

  /** By address, which is what requests go by; and what is left, by name. */
  private static List<List<@Nullable Application>> pairs(
      List<Application> old, List<Application> next) {
    List<Application> unpaired = new ArrayList<>(old);
    List<List<@Nullable Application>> pairs = new ArrayList<>();
    for (Application after : next) {
      Optional<Application> before =
          unpaired.stream()
              .filter(one -> address(one).equals(address(after)))
              .findFirst()
              .or(
                  () ->
                      unpaired.stream()
                          .filter(
                              one ->
                                  one.name().equals(after.name())
                                      && next.stream()
                                          .noneMatch(other -> address(other).equals(address(one))))
                          .findFirst());
      before.ifPresent(unpaired::remove);
      pairs.add(Arrays.asList(before.orElse(null), after));
    }
    unpaired.forEach(before -> pairs.add(Arrays.asList(before, null)));
    return pairs;
  }

  private static String address(Application application) {
    return BuiltInArea.Kind.of(application).isPresent()
        ? application.name()
        : application.origin().authority();
  }
}
