package dev.gatehouse.gateway.session;

import dev.gatehouse.config.ClaimNames;
import dev.gatehouse.config.SignIn;
import dev.gatehouse.gateway.provider.Persons;
import dev.gatehouse.gateway.provider.ProviderFailure;
import dev.gatehouse.gateway.provider.ProviderIdentity;
import dev.gatehouse.policy.facts.Person;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One person's sign-in at one origin. */
public final class Session {
  private final String provider;
  private final String origin;
  private final Instant started;
  private final ProviderIdentity identity;
  private volatile long lastSeenMillis;
  private volatile @Nullable Known known;

  /** The person, as made from one {@link Persons#version}. */
  private record Known(Object version, Person person) {}

  Session(
      String provider,
      String origin,
      Instant started,
      ProviderIdentity identity,
      long lastSeenMillis) {
    this.provider = provider;
    this.origin = origin;
    this.started = started;
    this.identity = identity;
    this.lastSeenMillis = lastSeenMillis;
  }

  Session with(ProviderIdentity renewed) {
    return new Session(provider, origin, started, renewed, lastSeenMillis);
  }

  public ProviderIdentity identity() {
    return identity;
  }

  String provider() {
    return provider;
  }

  String origin() {
    return origin;
  }

  Instant started() {
    return started;
  }

  void seen(long nowMillis) {
    lastSeenMillis = nowMillis;
  }

  boolean isOver(SignIn limits, long nowMillis) {
    return nowMillis - started.toEpochMilli() >= limits.lifetime().toMillis()
        || nowMillis - lastSeenMillis >= limits.idle().toMillis();
  }

  /**
   * Roughly the bytes that it holds: the tokens, and the claims once parsed and once as a person.
   */
  int weight() {
    ProviderIdentity.Renewal renewal = identity.renewal();
    return 1_024
        + identity.idToken().length()
        + (renewal == null ? 0 : renewal.token().length())
        + 4 * identity.claims().all().toString().length();
  }

  /**
   * The person as they are now, or null if they may no longer enter. The same instance while
   * nothing changes.
   */
  @SuppressWarnings("ReferenceEquality")
  @Nullable Person person(Persons persons, ClaimNames names) {
    Object version = persons.version(identity.subject());
    Known last = known;
    if (version != null && (last == null || last.version() != version)) {
      try {
        last = new Known(version, persons.of(identity.claims(), names));
        known = last;
      } catch (ProviderFailure nobody) {
        return null;
      }
    }
    return version == null || last == null ? null : last.person();
  }

  /**
   * The name under which a store finds the sessions of one subject, or those of one {@code sid}.
   */
  static String label(@Nullable String subject, @Nullable String providerSession) {
    return providerSession != null ? "sid:" + providerSession : "sub:" + subject;
  }

  /** This session's labels; the subject's comes first. */
  List<String> labels() {
    return Stream.of(
            label(identity.subject(), null), label(identity.subject(), identity.providerSession()))
        .distinct()
        .toList();
  }
}
