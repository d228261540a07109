package dev.gatehouse.pdp.empowerid;

import com.google.common.collect.LinkedHashMultimap;
import com.google.common.collect.SetMultimap;
import dev.gatehouse.config.decisionpoints.PulledApplications;
import dev.gatehouse.config.values.Field;
import dev.gatehouse.config.values.Origin;
import dev.gatehouse.policy.InvalidRuleException;
import dev.gatehouse.policy.decision.DecisionPointCheck;
import dev.gatehouse.policy.decision.Grant;
import dev.gatehouse.policy.decision.Subcomponent;
import dev.gatehouse.policy.match.PathMatcher;
import dev.gatehouse.policy.match.PathPattern;
import dev.gatehouse.policy.match.PathTemplate;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Compiles one site's pages into subcomponents. Pages with the same matcher become one, which all
 * of them must allow.
 */
final class PageRules {
  private final String point;
  private final Origin origin;
  private final Rights rights;
  private final PulledApplications settings;
  private final boolean caseSensitive;
  private final Map<Object, PathMatcher> matchers = new LinkedHashMap<>();
  private final SetMultimap<Object, Page> pages = LinkedHashMultimap.create();

  PageRules(String point, Origin origin, Rights rights, PulledApplications settings) {
    this.point = point;
    this.origin = origin;
    this.rights = rights;
    this.settings = settings;
    this.caseSensitive = settings.template().rules().caseSensitive();
  }

  void add(Page page) throws InvalidRuleException {
    String part = "GUID";
    try {
      if (page.liveCheck() && page.guid().isEmpty()) {
        throw new InvalidRuleException("a live check needs one");
      }
      part = "exact path";
      if (!page.exactPath().isEmpty()) {
        add(
            PathTemplate.literal(
                origin.pathIn(page.exactPath().replaceFirst("^~/", "/")), true, caseSensitive),
            page);
      }
      part = "starting path";
      String start = page.startingPath().replaceFirst("^~/", "/");
      if (!start.isEmpty()) {
        add(
            PathTemplate.literal(
                start.contains("://") ? origin.pathIn(start) : start, false, caseSensitive),
            page);
      }
      part = "pattern";
      if (!page.pattern().isBlank()) {
        // Where case is ignored anyway, PCRE's flag for that says nothing new.
        String pattern =
            caseSensitive ? page.pattern() : page.pattern().replaceFirst("^\\(\\?i\\)", "");
        matchers.put(page.pattern(), PathPattern.compile(pattern, caseSensitive));
        pages.put(page.pattern(), page);
      }
    } catch (InvalidRuleException e) {
      throw new InvalidRuleException(
          "page " + page.id() + " has a bad " + part + ": " + e.getMessage());
    }
  }

  private void add(PathTemplate template, Page page) {
    matchers.put(template.shape(), template);
    pages.put(template.shape(), page);
  }

  List<Subcomponent> subcomponents() {
    return matchers.entrySet().stream()
        .map(matcher -> subcomponent(matcher.getValue(), pages.get(matcher.getKey())))
        .toList();
  }

  private Subcomponent subcomponent(PathMatcher matcher, Set<Page> same) {
    List<Predicate<String>> needed =
        same.stream().filter(page -> !page.liveCheck()).map(page -> rights.to(page.id())).toList();
    List<DecisionPointCheck> checks =
        same.stream()
            .filter(Page::liveCheck)
            .map(page -> new DecisionPointCheck(point, origin.toString(), page.guid(), false))
            .toList();
    Field personId = settings.personId();
    Grant grant =
        needed.isEmpty()
            ? Grant.SIGNED_IN
            : Grant.to(person -> hasAll(needed, personId.of(person, Set.of())));
    String name =
        same.stream().map(Page::id).sorted().collect(Collectors.joining("+", "page ", ""));
    return new Subcomponent(name, matcher, List.of(grant), List.of(), false, checks);
  }

  private static boolean hasAll(List<Predicate<String>> rights, @Nullable Object personId) {
    return (personId instanceof String || personId instanceof Number)
        && rights.stream().allMatch(right -> right.test(personId.toString()));
  }
}
