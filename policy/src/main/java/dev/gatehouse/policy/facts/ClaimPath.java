package dev.gatehouse.policy.facts;

import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Names of claims, which may have dots of their own, be a path into nested ones, or both. */
public final class ClaimPath {
  private ClaimPath() {}

  /** The longest name wins. */
  public static @Nullable Object find(Map<?, ?> claims, String name) {
    Object found = claims.get(name);
    for (int dot = name.lastIndexOf('.');
        found == null && dot > 0;
        dot = name.lastIndexOf('.', dot - 1)) {
      if (claims.get(name.substring(0, dot)) instanceof Map<?, ?> nested) {
        found = find(nested, name.substring(dot + 1));
      }
    }
    return found;
  }

  /** Whether they are the same claim, or one lies within the other. */
  public static boolean overlap(String one, String other) {
    return (one + ".").startsWith(other + ".") || (other + ".").startsWith(one + ".");
  }
}
