package dev.gatehouse.policy.facts;

import java.util.Collection;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What the directory knows. It answers from memory, so it can be asked on each request. */
public interface DirectoryView {
  /** One person. The entry stays the same object until they change. */
  interface Entry {
    Person person();

    boolean disabled();

    /**
     * When they took their login over from someone else, in milliseconds; else 0. A sign-in under
     * it from before then is not theirs.
     */
    long loginSince();
  }

  /** By a login in any letter case. */
  @Nullable Entry entry(String login);

  Collection<? extends Entry> entries();

  /** Whether a run of this source has ever succeeded. */
  boolean hasRead(String source);

  /** The location and those above it, with their letter case folded. */
  Set<String> atOrAbove(String location);
}
