package dev.gatehouse.review.diff;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.Iterables;
import com.google.common.collect.Sets;
import dev.gatehouse.policy.decision.Subcomponent;
import dev.gatehouse.policy.match.PathTemplate;
import dev.gatehouse.policy.path.BadTargetException;
import dev.gatehouse.policy.path.LetterCase;
import dev.gatehouse.policy.path.Percent;
import dev.gatehouse.policy.path.RequestPath;
import dev.gatehouse.review.BadQueryException;
import dev.gatehouse.review.outcome.ApplicationVersion;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Divides all paths into {@link PathRegion}s. It walks the segments of both policies' matchers
 * together, and at each step tries every literal, every stem, and a segment that is none of them.
 * So each path is matched like one that was tried. The matching itself is that of the rules.
 */
final class PathRegions {
  private static final int MOST_STEPS = 300_000;

  /** One step of a walk. {@code shown} has a star where {@code text} only stands for others. */
  private record Segment(String text, String shown, String fixed) {}

  private record Template(PathTemplate template, boolean caseSensitive) {}

  private final ApplicationVersion before;
  private final ApplicationVersion after;
  private final Set<String> extensions;
  private final Map<Object, PathRegion> found = new LinkedHashMap<>();
  private int steps;

  private PathRegions(ApplicationVersion before, ApplicationVersion after) {
    this.before = before;
    this.after = after;
    this.extensions =
        new TreeSet<>(
            Sets.union(before.rules().publicExtensions(), after.rules().publicExtensions()));
  }

  static List<PathRegion> of(ApplicationVersion before, ApplicationVersion after) {
    PathRegions regions = new PathRegions(before, after);
    regions.walk(
        List.of(),
        Stream.of(before.rules(), after.rules())
            .flatMap(
                rules ->
                    rules.subcomponents().stream()
                        .flatMap(
                            one ->
                                one.matcher() instanceof PathTemplate template
                                    ? Stream.of(new Template(template, rules.caseSensitive()))
                                    : Stream.empty()))
            .toList());
    return List.copyOf(regions.found.values());
  }

  /** {@code alive} are the templates that match so far. */
  private void walk(List<Segment> path, List<Template> alive) {
    if (++steps > MOST_STEPS) {
      throw new BadQueryException(
          "the {name} segments overlap in more than "
              + MOST_STEPS
              + " ways, which is too many to go through");
    }
    int depth = path.size();
    List<Template> deeper =
        alive.stream().filter(one -> one.template().steps().size() > depth).toList();
    note(path, false);
    Set<String> literals = texts(deeper, depth, PathTemplate.Kind.LITERAL);
    Set<String> stems = texts(deeper, depth, PathTemplate.Kind.STEM);
    List<Segment> wild = new ArrayList<>();
    for (String stem : Sets.union(Set.of(""), stems)) {
      String filler = filler(stem, depth, literals, stems);
      wild.add(new Segment(filler, stem + "*", stem));
      extensions.forEach(
          extension ->
              wild.add(new Segment(filler + "." + extension, stem + "*." + extension, stem)));
    }
    for (Segment next :
        Iterables.concat(
            wild, literals.stream().map(text -> new Segment(text, text, text)).toList())) {
      List<Segment> longer = ImmutableList.<Segment>builder().addAll(path).add(next).build();
      List<Template> still = deeper.stream().filter(one -> takes(one, depth, next.text())).toList();
      if (still.isEmpty()) {
        note(longer, true);
      } else {
        walk(longer, still);
      }
    }
  }

  /** Where only one policy ignores letter case, each text is tried in another case too. */
  private Set<String> texts(List<Template> templates, int depth, PathTemplate.Kind kind) {
    boolean mixed = before.rules().caseSensitive() != after.rules().caseSensitive();
    return templates.stream()
        .map(one -> one.template().steps().get(depth))
        .filter(step -> step.kind() == kind)
        .map(PathTemplate.Step::text)
        .flatMap(
            text ->
                mixed
                    ? Stream.of(text, LetterCase.fold(text), text.toUpperCase(Locale.ROOT))
                    : Stream.of(text))
        .collect(Collectors.toCollection(TreeSet::new));
  }

  /**
   * A segment that starts with the stem, and is no literal and has no longer stem. Each depth has
   * its own, so that a name that moves gets another value.
   */
  private static String filler(String stem, int depth, Set<String> literals, Set<String> stems) {
    return IntStream.concat(
            "xyz0123456789_~".chars().skip(depth).limit(1),
            IntStream.iterate(0x4e00 + depth, letter -> letter < 0x9fff, letter -> letter + 64))
        .mapToObj(letter -> stem + (char) letter)
        .filter(
            text ->
                !stems.contains(text)
                    && literals.stream()
                        .noneMatch(
                            literal -> literal.equals(text) || literal.startsWith(text + ".")))
        .findFirst()
        .orElseThrow();
  }

  private static boolean takes(Template one, int depth, String segment) {
    PathTemplate.Step step = one.template().steps().get(depth);
    String text = one.caseSensitive() ? segment : LetterCase.fold(segment);
    return switch (step.kind()) {
      case LITERAL -> text.equals(step.text());
      case STEM -> text.startsWith(step.text());
      case PARAMETER -> true;
    };
  }

  /** With {@code andBelow}, the path also stands for all those below it. */
  private void note(List<Segment> path, boolean andBelow) {
    RequestPath example;
    try {
      example =
          RequestPath.parse(
              path.stream()
                  .map(segment -> Percent.encode(segment.text(), "%/;?# "))
                  .collect(Collectors.joining("/", "/", "")),
              true);
    } catch (BadTargetException noSuchRequest) {
      return;
    }
    List<Subcomponent> old = before.rules().templatesMatching(example.plain());
    List<Subcomponent> next = after.rules().templatesMatching(example.plain());
    String extension = example.plain().extension();
    List<Object> key =
        List.of(
            names(old),
            names(next),
            before.isPublicFile(old, extension),
            after.isPublicFile(next, extension));
    String shown = path.stream().map(Segment::shown).collect(Collectors.joining("/", "/", ""));
    PathRegion known = found.get(key);
    List<PathRegion.Extent> extents = known == null ? new ArrayList<>() : known.extents();
    extents.add(extent(path, andBelow));
    if (known == null) {
      found.put(key, new PathRegion(shown, example, old, next, extents));
    } else if (shown.startsWith(known.label().replaceFirst("/$", "") + "/")
        && shown.endsWith("/*")) {
      found.put(
          key, new PathRegion(known.label() + " and below", known.example(), old, next, extents));
    } else if (andBelow
        && known.label().contains("*.")
        && !known.label().matches(".*\\b" + extension + "\\b.*")) {
      found.put(
          key,
          new PathRegion(known.label() + ", *." + extension, known.example(), old, next, extents));
    }
  }

  private static PathRegion.Extent extent(List<Segment> path, boolean andBelow) {
    StringBuilder start = new StringBuilder();
    for (Segment segment : path) {
      start.append('/').append(segment.fixed());
      if (!segment.text().equals(segment.fixed())) {
        return new PathRegion.Extent(start.toString(), false);
      }
    }
    return new PathRegion.Extent(path.isEmpty() ? "/" : start.toString(), !andBelow);
  }

  private static List<String> names(List<Subcomponent> subcomponents) {
    return subcomponents.stream().map(Subcomponent::name).toList();
  }
}
