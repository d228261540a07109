package dev.gatehouse.policy.decision;

import dev.gatehouse.policy.facts.Truth;
import dev.gatehouse.policy.match.PathPattern;
import dev.gatehouse.policy.match.PathTemplate;
import dev.gatehouse.policy.match.PatternIndex;
import dev.gatehouse.policy.match.TemplateIndex;
import dev.gatehouse.policy.path.PathReading;
import dev.gatehouse.policy.path.RequestPath;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One application's access rules, and the order in which they settle a request. */
public final class Rules {
  private final List<Subcomponent> subcomponents;
  private final TemplateIndex<Subcomponent> templates;
  private final PatternIndex<Subcomponent> patterns;
  private final boolean filtersReplies;
  private final Unmatched unmatched;
  private final Set<String> publicExtensions;
  private final boolean caseSensitive;
  private final @Nullable Instant expiry;
  private final Reason afterExpiry;

  /**
   * The subcomponents that match a path.
   *
   * @param all the templates, the most specific first, and then the patterns
   * @param covered whether any of them takes the decision away from {@code unmatched}
   */
  private record Matches(List<Subcomponent> all, int templateCount, boolean covered) {}

  /** Takes subcomponents with distinct names and shapes, and extensions in lower case. */
  public Rules(
      Collection<Subcomponent> subcomponents,
      Unmatched unmatched,
      Set<String> publicExtensions,
      boolean caseSensitive) {
    this(subcomponents, unmatched, publicExtensions, caseSensitive, null, Reason.RULES_EXPIRED);
  }

  /** Rules that came from elsewhere, and let nobody in from {@code expiry} on. */
  public static Rules expiring(
      Collection<Subcomponent> subcomponents,
      Unmatched unmatched,
      Rules inherited,
      Instant expiry) {
    return new Rules(
        subcomponents,
        unmatched,
        inherited.publicExtensions,
        inherited.caseSensitive,
        expiry,
        Reason.RULES_EXPIRED);
  }

  /** Stands in for rules that could not be understood. */
  public static Rules closed() {
    return new Rules(
        List.of(), Unmatched.DENY, Set.of(), false, Instant.MIN, Reason.APPLICATION_CLOSED);
  }

  private Rules(
      Collection<Subcomponent> subcomponents,
      Unmatched unmatched,
      Set<String> publicExtensions,
      boolean caseSensitive,
      @Nullable Instant expiry,
      Reason afterExpiry) {
    this.subcomponents = List.copyOf(subcomponents);
    this.filtersReplies =
        subcomponents.stream().anyMatch(subcomponent -> subcomponent.visibility() != null);
    this.expiry = expiry;
    this.afterExpiry = afterExpiry;
    Map<PathTemplate, Subcomponent> byTemplate = new HashMap<>();
    for (Subcomponent subcomponent : subcomponents) {
      if (subcomponent.matcher() instanceof PathTemplate template) {
        byTemplate.put(template, subcomponent);
      }
    }
    this.templates = new TemplateIndex<>(byTemplate, caseSensitive);
    // Sorted, so that not even the name reported with a decision depends on the file's order.
    this.patterns =
        new PatternIndex<>(
            subcomponents.stream()
                .filter(s -> s.matcher() instanceof PathPattern)
                .sorted(Comparator.comparing(Subcomponent::name))
                .toList(),
            s -> (PathPattern) s.matcher(),
            caseSensitive);
    this.unmatched = unmatched;
    this.publicExtensions = Set.copyOf(publicExtensions);
    this.caseSensitive = caseSensitive;
  }

  /** In the order in which they were given. */
  public List<Subcomponent> subcomponents() {
    return subcomponents;
  }

  public Unmatched unmatched() {
    return unmatched;
  }

  public Set<String> publicExtensions() {
    return publicExtensions;
  }

  /** The exact and prefix subcomponents that match, the winner first. */
  public List<Subcomponent> templatesMatching(PathReading path) {
    return templates.find(path);
  }

  Trace trace(Grants grants, PathReading path) {
    List<Trace.Step> steps = new ArrayList<>();
    for (Subcomponent template : templates.find(path)) {
      steps.add(
          step(template, steps.isEmpty() ? Trace.Part.WINNER : Trace.Part.OUTRANKED, grants, path));
    }
    patternsMatching(path)
        .forEach(pattern -> steps.add(step(pattern, Trace.Part.PATTERN, grants, path)));
    return new Trace(path, steps, decide(grants, path));
  }

  private static Trace.Step step(
      Subcomponent subcomponent, Trace.Part part, Grants grants, PathReading path) {
    List<Grant> allow = part == Trace.Part.OUTRANKED ? List.of() : subcomponent.allow();
    return new Trace.Step(
        subcomponent,
        part,
        allow.stream().map(grant -> grants.check(grant, false, subcomponent, path)).toList(),
        subcomponent.deny().stream()
            .map(grant -> grants.check(grant, true, subcomponent, path))
            .toList());
  }

  /**
   * What to filter in the reply: under each reading, that of the innermost template with a {@code
   * visibility}, and of each pattern.
   */
  public List<RecordLocation> visibility(RequestPath path) {
    if (!filtersReplies) {
      return List.of();
    }
    Set<RecordLocation> all = new LinkedHashSet<>();
    for (PathReading reading : path.readings()) {
      all.addAll(FilteredPaths.at(reading, templates::find, this::patternsMatching));
    }
    return List.copyOf(all);
  }

  /** Whether any path has a {@link #visibility}. */
  public boolean filtersReplies() {
    return filtersReplies;
  }

  public boolean caseSensitive() {
    return caseSensitive;
  }

  /** The names of the subcomponents that match, or may match, under any reading of a path. */
  public Set<String> matching(RequestPath path) {
    Set<String> names = new HashSet<>();
    for (PathReading reading : path.readings()) {
      templates.find(reading).forEach(subcomponent -> names.add(subcomponent.name()));
      patternsMatching(reading).forEach(pattern -> names.add(pattern.name()));
    }
    return names;
  }

  private Stream<Subcomponent> patternsMatching(PathReading path) {
    return patterns.candidates(path).stream().filter(pattern -> mayMatch(pattern, path));
  }

  private static boolean mayMatch(Subcomponent pattern, PathReading path) {
    return ((PathPattern) pattern.matcher()).match(path) != PathPattern.Match.NO;
  }

  Decision decide(Grants grants, PathReading path) {
    if (expiry != null && !grants.time().isBefore(expiry)) {
      return new Decision(afterExpiry, null);
    }
    List<Subcomponent> matching = templates.find(path);
    int templateCount = matching.size();
    boolean covered = templateCount > 0;
    List<Subcomponent> supposed = grants.supposedPatterns();
    for (Subcomponent pattern : supposed == null ? patterns.candidates(path) : supposed) {
      PathPattern.Match match =
          supposed == null ? ((PathPattern) pattern.matcher()).match(path) : PathPattern.Match.YES;
      if (match == PathPattern.Match.OUT_OF_BUDGET) {
        return new Decision(Reason.PATTERN_BUDGET, pattern.name());
      }
      if (match != PathPattern.Match.NO) {
        matching.add(pattern);
        covered |= match == PathPattern.Match.YES;
      }
    }

    for (Subcomponent subcomponent : matching) {
      Truth denied = grants.denies(subcomponent, path);
      if (denied != Truth.FALSE) {
        return new Decision(
            denied == Truth.TRUE ? Reason.DENY_RULE : Reason.CONDITION_ERROR, subcomponent.name());
      }
    }
    if (isPublicFile(grants.method(), path, matching)) {
      return new Decision(Reason.PUBLIC_EXTENSION, null);
    }

    Matches matches = new Matches(matching, templateCount, covered);
    return withSecondFactor(allow(matches, grants, path), matches, grants, path);
  }

  /** The winning template must allow, and so must every pattern. */
  private Decision allow(Matches matches, Grants grants, PathReading path) {
    Decision decision =
        matches.covered ? allow(matches.all.get(0), grants, path) : withoutMatch(grants);
    for (int i = matches.covered ? Math.max(1, matches.templateCount) : 0;
        i < matches.all.size();
        i++) {
      decision = decision.and(allow(matches.all.get(i), grants, path));
    }
    return decision;
  }

  /**
   * Any matching subcomponent can ask for a second factor, except where anyone may pass without
   * one.
   */
  private Decision withSecondFactor(
      Decision decision, Matches matches, Grants grants, PathReading path) {
    if (decision.verdict() == Verdict.DENY || grants.hasSecondFactor()) {
      return decision;
    }
    for (Subcomponent subcomponent : matches.all) {
      if (subcomponent.mfa()) {
        if (decision.verdict() == Verdict.SIGN_IN_NEEDED) {
          return new Decision(decision.reason(), decision.subcomponent(), true);
        }
        return allow(matches, grants.anonymously(), path).verdict() == Verdict.ALLOW
            ? decision
            : new Decision(Reason.SECOND_FACTOR_NEEDED, subcomponent.name());
      }
    }
    return decision;
  }

  private boolean isPublicFile(String method, PathReading path, List<Subcomponent> matching) {
    return !publicExtensions.isEmpty()
        && (method.equals("GET") || method.equals("HEAD"))
        && publicExtensions.contains(path.extension())
        && matching.stream()
            .allMatch(
                s -> s.matcher() instanceof PathTemplate template && template.coversEverything());
  }

  private Decision allow(Subcomponent subcomponent, Grants grants, PathReading path) {
    Truth allowed = grants.allows(subcomponent, path);
    Reason reason;
    if (allowed == Truth.TRUE) {
      reason = grants.refer(subcomponent, path) ? Reason.GRANTED : Reason.CONDITION_ERROR;
    } else if (grants.isAnonymous()
        && subcomponent.allow().stream().anyMatch(Grant::dependsOnPerson)) {
      reason = Reason.SIGN_IN_NEEDED;
    } else {
      reason = allowed == Truth.UNKNOWN ? Reason.CONDITION_ERROR : Reason.NO_GRANT;
    }
    return new Decision(reason, subcomponent.name());
  }

  private Decision withoutMatch(Grants grants) {
    Reason reason =
        switch (unmatched) {
          case DENY -> Reason.UNMATCHED;
          case SIGNED_IN -> grants.isAnonymous() ? Reason.SIGN_IN_NEEDED : Reason.UNMATCHED_ALLOWED;
          case ANYONE -> Reason.UNMATCHED_ALLOWED;
        };
    return new Decision(reason, null);
  }
}
