package dev.gatehouse.gateway.testing;

import dev.gatehouse.policy.facts.DirectoryView;
import java.util.List;
import java.util.Set;

/** A directory without anyone in it. */
public class NoPeople implements DirectoryView {
  @Override
  public DirectoryView.Entry entry(String login) {
    return null;
  }

  @Override
  public List<DirectoryView.Entry> entries() {
    return List.of();
  }

  @Override
  public boolean hasRead(String source) {
    return true;
  }

  @Override
  public Set<String> atOrAbove(String location) {
    return Set.of(location);
  }
}
