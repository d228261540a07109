package dev.gatehouse.config.directory;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Maps;
import com.google.common.collect.Sets;
import dev.gatehouse.policy.facts.UnknownFacts;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;

/** What is unknown about people while a source has never been read: all that it could give them. */
public final class UnreadSources {
  private final Predicate<String> hasRead;
  private volatile State state;

  private record State(List<Source> unread, UnknownFacts facts) {
    static State of(List<Source> unread) {
      return new State(
          unread,
          unread.stream().map(UnreadSources::givenBy).reduce(UnknownFacts.NONE, UnknownFacts::and));
    }
  }

  public UnreadSources(DirectorySettings settings, Predicate<String> hasRead) {
    this.hasRead = hasRead;
    this.state = State.of(settings.sources());
  }

  /** The same object until another source has been read. */
  public UnknownFacts facts() {
    State last = state;
    for (Source source : last.unread()) {
      if (hasRead.test(source.name())) {
        State next =
            State.of(last.unread().stream().filter(one -> !hasRead.test(one.name())).toList());
        state = next;
        return next.facts();
      }
    }
    return last.facts();
  }

  private static UnknownFacts givenBy(Source source) {
    Set<String> facts = new TreeSet<>();
    if (source.layouts().containsKey(TableKind.MEMBERSHIPS) && source.flow(Fields.GROUPS).in()) {
      facts.add(UnknownFacts.GROUPS);
    }
    if (source.flow(Fields.BUSINESS_ROLE).in() || source.flow(Fields.LOCATION).in()) {
      facts.add(UnknownFacts.POSITIONS);
    }
    Sets.union(
            TableKind.USERS.fields().keySet(),
            requireNonNull(source.layouts().get(TableKind.USERS)).columns().keySet())
        .stream()
        .filter(field -> Fields.isAttribute(field) && source.flow(field).in())
        .forEach(field -> facts.add(UnknownFacts.ATTRIBUTE + field));
    return UnknownFacts.of(
        Maps.toMap(facts, fact -> "the source " + source.name() + " has never been read"));
  }
}
