package dev.gatehouse.console;

import dev.gatehouse.config.Settings;
import dev.gatehouse.config.applications.Application;
import dev.gatehouse.policy.condition.Condition;
import dev.gatehouse.policy.decision.Grant;
import dev.gatehouse.policy.decision.Subcomponent;
import dev.gatehouse.policy.match.PathPattern;
import dev.gatehouse.policy.match.PathTemplate;
import dev.gatehouse.policy.role.Role;
import dev.gatehouse.review.Phrases;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Each application as a tree of paths, with who may enter. */
public record ApplicationsPage(Frame frame, List<Tree> trees, Collection<Role> roles) {

  /** One application. */
  public record Tree(Application application, List<Branch> branches, List<Branch> patterns) {}

  /** A subcomponent, with those that lie inside it. */
  public record Branch(
      Subcomponent subcomponent,
      String path,
      String kind,
      String explainUrl,
      List<Branch> inside) {}

  static ApplicationsPage of(Frame frame, Settings settings) {
    return new ApplicationsPage(
        frame,
        settings.applications().stream().map(ApplicationsPage::tree).toList(),
        settings.roles().all());
  }

  private static Tree tree(Application application) {
    List<Branch> top = new ArrayList<>();
    List<Branch> patterns = new ArrayList<>();
    Map<List<?>, Branch> prefixes = new HashMap<>();
    // In this order, a prefix comes before all that lies inside it.
    for (Subcomponent one :
        application.rules().subcomponents().stream()
            .sorted(Comparator.comparing(ApplicationsPage::order))
            .toList()) {
      if (!(one.matcher() instanceof PathTemplate template)) {
        patterns.add(
            new Branch(one, ((PathPattern) one.matcher()).source(), "pattern", "", List.of()));
        continue;
      }
      String example =
          application.origin() + template.text().replaceAll("\\{(\\w+)}", "$1").replace("*", "");
      Branch branch =
          new Branch(
              one,
              template.text(),
              template.isExact() ? "exact" : "prefix",
              Frame.url("explain", "url", example),
              new ArrayList<>());
      List<String> shape = shape(template);
      IntStream.rangeClosed(0, shape.size())
          .mapToObj(cut -> prefixes.get(shape.subList(0, shape.size() - cut)))
          .filter(Objects::nonNull)
          .findFirst()
          .map(Branch::inside)
          .orElse(top)
          .add(branch);
      if (!template.isExact()) {
        prefixes.put(shape, branch);
      }
    }
    return new Tree(application, top, patterns);
  }

  private static List<String> shape(PathTemplate template) {
    return template.steps().stream()
        .map(
            step ->
                step.kind() == PathTemplate.Kind.PARAMETER
                    ? "{}"
                    : step.text() + (step.kind() == PathTemplate.Kind.STEM ? "*" : ""))
        .toList();
  }

  private static String order(Subcomponent one) {
    return one.matcher() instanceof PathTemplate template
        ? shape(template).stream().map(segment -> segment + "\2").collect(Collectors.joining())
            + (template.isExact() ? "\1" : "")
        : one.name();
  }

  /** Who holds a role by its own definition. */
  public static String holders(Role role) {
    Condition when = role.when();
    return role.users().isEmpty() && role.groups().isEmpty() && when == null
        ? "only those who have a role that includes it"
        : Phrases.of(
            new Grant(
                new Grant.Who(false, role.users(), role.groups(), Set.of(), Set.of()),
                Set.of(),
                List.of(),
                Set.of(),
                when));
  }
}
