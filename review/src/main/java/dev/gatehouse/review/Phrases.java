package dev.gatehouse.review;

import com.google.common.collect.ImmutableMap;
import dev.gatehouse.policy.condition.Condition;
import dev.gatehouse.policy.decision.Grant;
import dev.gatehouse.policy.decision.Unmatched;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.stream.Collectors;

/** Rules and lists in words. */
public final class Phrases {
  private Phrases() {}

  /**
   * Like {@code role staff or group sales, for GET, if user.name == 'x'}. Equal grants read alike.
   */
  public static String of(Grant grant) {
    Grant.Who who = grant.who();
    List<String> names = new ArrayList<>();
    ImmutableMap.of(
            "role",
            who.roles(),
            "group",
            who.groups(),
            "user",
            who.users(),
            "client",
            who.clients())
        .forEach(
            (kind, set) -> {
              if (!set.isEmpty()) {
                names.add(kind + (set.size() == 1 ? " " : "s ") + sorted(set));
              }
            });
    if (who.listed() != null) {
      names.add("those whom EmpowerID lists");
    }
    StringBuilder text =
        new StringBuilder(
            who.anyone()
                ? "anyone"
                : names.isEmpty() ? "anyone signed in" : String.join(" or ", names));
    ImmutableMap.<String, Collection<?>>of(
            ", for ", grant.methods(), ", from ", grant.networks(), ", with scope ", grant.scopes())
        .forEach((start, items) -> text.append(items.isEmpty() ? "" : start + sorted(items)));
    Condition when = grant.when();
    return text + (when == null ? "" : ", if " + when.source());
  }

  public static String of(Unmatched unmatched) {
    return switch (unmatched) {
      case DENY -> "nobody";
      case SIGNED_IN -> "anyone signed in";
      case ANYONE -> "anyone";
    };
  }

  public static String sorted(Collection<?> items) {
    return items.stream().map(Object::toString).sorted().collect(Collectors.joining(", "));
  }

  /** The first {@code most}, and how many follow. */
  public static String some(List<String> items, int most) {
    return items.size() <= most + 1
        ? String.join(", ", items)
        : String.join(", ", items.subList(0, most)) + " and " + (items.size() - most) + " more";
  }

  public static String count(long number, String one, String many) {
    return number + " " + (number == 1 ? one : many);
  }

  /** Text that cannot move a terminal's cursor or begin a line. */
  public static String oneLine(String text) {
    return text.replaceAll("\\s*\\R\\s*", " ").replaceAll("[\\p{Cc}\\p{Cf}]", "?").stripTrailing();
  }

  public static String lines(List<String> lines) {
    return lines.stream().map(Phrases::oneLine).collect(Collectors.joining("\n"));
  }
}
