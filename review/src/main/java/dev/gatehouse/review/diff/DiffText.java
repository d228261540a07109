package dev.gatehouse.review.diff;

import com.google.common.collect.ImmutableMap;
import com.google.common.collect.Maps;
import com.google.common.collect.Multimaps;
import dev.gatehouse.review.Phrases;
import dev.gatehouse.review.outcome.AccessLevel;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A diff for a terminal, or in Markdown for a pull request. Long lists are cut; the JSON form has
 * them whole.
 */
public final class DiffText {
  private static final int MOST_PEOPLE = 10;
  private static final int MOST_PLACES = 20;

  private DiffText() {}

  public static String plain(Diff diff) {
    List<String> lines = new ArrayList<>();
    sections(diff)
        .forEach(
            (heading, changes) -> {
              lines.add(heading);
              String last = "";
              for (AccessChange change : changes) {
                List<String> places = places(change, text -> text);
                if (!places.toString().equals(last)) {
                  places.forEach(place -> lines.add("  " + place));
                }
                last = places.toString();
                lines.add(
                    "    "
                        + (change.gain() ? "+ " : "- ")
                        + change.methodsText()
                        + ": "
                        + who(change, text -> text));
                remarks(change, text -> text).forEach(remark -> lines.add("      " + remark));
              }
              lines.add("");
            });
    lists(diff)
        .forEach(
            (heading, items) -> {
              lines.add(heading);
              items.forEach(item -> lines.add("  " + item));
              lines.add("");
            });
    lines.add(summary(diff));
    return Phrases.lines(lines);
  }

  public static String markdown(Diff diff) {
    List<String> lines = new ArrayList<>(List.of("**" + summary(diff) + "**"));
    sections(diff)
        .forEach(
            (heading, changes) -> {
              lines.addAll(
                  List.of(
                      "",
                      "### " + heading,
                      "",
                      "| Where | Methods | Who | Notes |",
                      "|---|---|---|---|"));
              changes.forEach(
                  change ->
                      lines.add(
                          "| "
                              + String.join("<br>", places(change, DiffText::code))
                              + " | "
                              + change.methodsText()
                              + " | "
                              + who(change, DiffText::code)
                              + " | "
                              + String.join("<br>", remarks(change, DiffText::code))
                              + " |"));
            });
    lists(diff)
        .forEach(
            (heading, items) -> {
              lines.addAll(List.of("", "### " + heading, ""));
              items.forEach(
                  item -> lines.add("- " + item.replaceAll("[\\\\`*_\\[\\]<>&@#|~]", "\\\\$0")));
            });
    return Phrases.lines(lines);
  }

  /** In plain words, what is cut out of a place, and where a change may not hold. */
  public static List<String> limits(AccessChange change, AccessChange.Place place) {
    return Stream.concat(
            place.except().isEmpty() ? Stream.empty() : Stream.of(except(place, text -> text)),
            doubts(change, text -> text).stream())
        .toList();
  }

  /** A code span, in which nothing is markup, a link or a mention. */
  private static String code(String text) {
    String fence = "`";
    while (text.contains(fence)) {
      fence += "`";
    }
    String pad = fence.length() > 1 ? " " : "";
    // In a table, an odd number of backslashes before a bar would undo its escape.
    return fence + pad + text.replace("\\|", "\\ |").replace("|", "\\|") + pad + fence;
  }

  private static Map<String, Collection<AccessChange>> sections(Diff diff) {
    return Multimaps.index(
            diff.changes(),
            change -> !change.gain() ? "Lost" : change.anonymous() ? "Newly public" : "Gained")
        .asMap();
  }

  private static Map<String, List<String>> lists(Diff diff) {
    return Maps.filterValues(
        ImmutableMap.of("Left open", diff.open(), "Not compared", diff.notCompared()),
        items -> !items.isEmpty());
  }

  private static String summary(Diff diff) {
    if (diff.changes().isEmpty()) {
      return diff.changed()
          ? "No change of access was found, but some questions are left open."
          : "Access does not change.";
    }
    return (diff.changes().stream().anyMatch(change -> change.gain() && change.anonymous())
            ? "Paths become public."
            : "Access changes.")
        + " Known people who "
        + (diff.changes().stream().allMatch(AccessChange::certain) ? "" : "may ")
        + "gain access: "
        + count(diff, true, AccessChange::people)
        + "; lose access: "
        + count(diff, false, AccessChange::people)
        + ". Roles, groups and other names that gain: "
        + count(diff, true, AccessChange::others)
        + "; that lose: "
        + count(diff, false, AccessChange::others)
        + ".";
  }

  private static long count(Diff diff, boolean gain, Function<AccessChange, List<String>> names) {
    return diff.changes().stream()
        .filter(change -> change.gain() == gain)
        .flatMap(change -> names.apply(change).stream())
        .distinct()
        .count();
  }

  private static List<String> places(AccessChange change, UnaryOperator<String> quote) {
    List<String> places = new ArrayList<>();
    for (AccessChange.Place place :
        change.places().subList(0, Math.min(MOST_PLACES, change.places().size()))) {
      UnaryOperator<@Nullable String> winner =
          name -> name == null ? "unmatched" : quote.apply(name);
      places.add(
          quote.apply(change.application())
              + " "
              + quote.apply(place.path())
              + " ("
              + (Objects.equals(place.before(), place.after())
                  ? winner.apply(place.after())
                  : "now " + winner.apply(place.after()) + ", was " + winner.apply(place.before()))
              + ")"
              + (place.except().isEmpty() ? "" : ", " + except(place, quote)));
    }
    if (change.places().size() > MOST_PLACES) {
      places.add("and " + (change.places().size() - MOST_PLACES) + " more places");
    }
    return places;
  }

  private static String except(AccessChange.Place place, UnaryOperator<String> quote) {
    return "but for "
        + Phrases.some(
            place.except().stream()
                .map(path -> quote.apply(path.replace(" and below", "")))
                .toList(),
            3);
  }

  private static String who(AccessChange change, UnaryOperator<String> quote) {
    return Stream.of(
            change.anonymous() ? "the anonymous" : "",
            Phrases.some(change.others().stream().map(quote).toList(), MOST_PEOPLE),
            Phrases.some(change.people().stream().map(quote).toList(), MOST_PEOPLE))
        .filter(part -> !part.isEmpty())
        .collect(Collectors.joining("; "));
  }

  private static List<String> remarks(AccessChange change, UnaryOperator<String> quote) {
    String mfa = AccessLevel.WITH_MFA.code();
    List<String> remarks = new ArrayList<>();
    if (change.to().equals(mfa)) {
      remarks.add(change.gain() ? "with a second factor" : "unless they give a second factor");
    } else if (change.from().equals(mfa) && change.gain()) {
      remarks.add("no longer needs a second factor");
    }
    remarks.addAll(doubts(change, quote));
    return remarks;
  }

  /** Where a change may not hold. {@code quote} marks the text that comes from a file. */
  private static List<String> doubts(AccessChange change, UnaryOperator<String> quote) {
    Function<List<String>, String> listed =
        items -> Phrases.some(items.stream().map(quote).toList(), 3);
    return Stream.of(
            change.matching().isEmpty()
                ? ""
                : "open: only in paths that match " + listed.apply(change.matching()),
            change.notMatching().isEmpty()
                ? ""
                : "open: only in paths that do not match " + listed.apply(change.notMatching()),
            change.dependsOn().isEmpty()
                ? ""
                : "open: depends on "
                    + change.dependsOn().stream().map(quote).collect(Collectors.joining("; ")),
            change.limitedBy().isEmpty()
                ? ""
                : "still subject to the patterns: " + listed.apply(change.limitedBy()))
        .filter(remark -> !remark.isEmpty())
        .toList();
  }
}
