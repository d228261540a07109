package dev.gatehouse.policy.facts;

import java.util.Collection;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What the directory knows. It answers from memory, so it can be asked on each request. */
public interface Roster {
  /** One person. The entry stays the same object until they change. */
  interface Entry {
    Person person();

    boolean disabled();
  }

  /** By a login in any letter case. */
  @Nullable Entry entry(String login);

  Collection<? extends Entry> entries();

  /** The location and those above it, with their letter case folded. */
  Set<String> atOrAbove(String location);
}
