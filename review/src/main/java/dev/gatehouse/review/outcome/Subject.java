package dev.gatehouse.review.outcome;

import static java.util.Objects.requireNonNullElse;

import dev.gatehouse.config.users.User;
import dev.gatehouse.policy.facts.Person;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Someone whose access is worked out: the anonymous, a known person, or a stranger, who is anyone
 * with certain names and of whom nothing else is known.
 *
 * @param before the person under the old policy; null if they cannot sign in
 */
public record Subject(
    boolean isKnown, Set<Name> names, @Nullable Person before, @Nullable Person after) {
  public static final Subject ANONYMOUS = new Subject(true, Set.of(), null, null);
  public static final Subject SIGNED_IN = having(Set.of());

  /** The kinds of name that rules use. */
  public enum Kind {
    ROLE,
    GROUP,
    USER,
    CLIENT
  }

  /** A name in a rule. */
  public record Name(Kind kind, String text) {
    @Override
    public String toString() {
      return kind.name().toLowerCase(Locale.ROOT) + " " + text;
    }
  }

  public static Subject known(@Nullable Person before, @Nullable Person after) {
    return new Subject(true, Set.of(), before, after);
  }

  public static Subject having(Set<Name> names) {
    String login = texts(names, Kind.USER).stream().findFirst().orElse("");
    Person person = User.blank(login, texts(names, Kind.GROUP)).person();
    return new Subject(false, names, person, person);
  }

  Set<String> texts(Kind kind) {
    return texts(names, kind);
  }

  private static Set<String> texts(Set<Name> names, Kind kind) {
    Set<String> texts = new HashSet<>();
    for (Name name : names) {
      if (name.kind() == kind) {
        texts.add(name.text());
      }
    }
    return texts;
  }

  public @Nullable Person under(ApplicationVersion version) {
    return version.isNew() ? after : before;
  }

  /** Null unless this is a known person. */
  public @Nullable String login() {
    Person person = after != null ? after : before;
    return isKnown && person != null ? person.login() : null;
  }

  /** Like "role staff", "group a and group b" or "anyone signed in". */
  public String label() {
    if (isKnown) {
      return requireNonNullElse(login(), "anonymous");
    }
    return names.isEmpty()
        ? "anyone signed in"
        : names.stream().map(Name::toString).sorted().collect(Collectors.joining(" and "));
  }

  /** Whether the two policies describe this person differently. */
  public boolean hasChanged() {
    return !Objects.equals(factsOf(before), factsOf(after));
  }

  /** Equal for two people of whom the same is known. */
  static @Nullable Object factsOf(@Nullable Person person) {
    return person == null
        ? null
        : List.of(
            person.id(),
            person.login(),
            person.name(),
            person.email(),
            person.groups(),
            person.attributes(),
            person.positions());
  }
}
