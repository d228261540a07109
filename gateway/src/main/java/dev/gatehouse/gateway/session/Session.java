package dev.gatehouse.gateway.session;

import dev.gatehouse.config.Origin;
import dev.gatehouse.config.SignIn;
import dev.gatehouse.policy.facts.People;
import dev.gatehouse.policy.facts.Person;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** One person's sign-in at one origin. */
public final class Session {
  private final Origin origin;
  private final ProviderIdentity identity;
  private final long startMillis;
  private volatile long lastSeenMillis;
  private volatile @Nullable Known known;

  /** The person as last looked up, and the same with this session's claims. */
  private record Known(Person held, Person withClaims) {}

  public Session(Origin origin, ProviderIdentity identity, Instant now) {
    this.origin = origin;
    this.identity = identity;
    this.startMillis = now.toEpochMilli();
    this.lastSeenMillis = startMillis;
  }

  public ProviderIdentity identity() {
    return identity;
  }

  Origin origin() {
    return origin;
  }

  void seen(long nowMillis) {
    lastSeenMillis = nowMillis;
  }

  boolean isOver(SignIn limits, long nowMillis) {
    return nowMillis - startMillis >= limits.lifetime().toMillis()
        || nowMillis - lastSeenMillis >= limits.idle().toMillis();
  }

  /**
   * The person as they are now, or null if they are gone. The same instance while nothing changes.
   */
  @SuppressWarnings("ReferenceEquality")
  @Nullable Person person(People people) {
    Person held = people.findActive(identity.subject());
    if (held == null) {
      return null;
    }
    Known last = known;
    if (last == null || last.held() != held) {
      last = new Known(held, held.withClaims(identity.claims()));
      known = last;
    }
    return last.withClaims();
  }
}
