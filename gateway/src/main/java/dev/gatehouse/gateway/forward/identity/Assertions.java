package dev.gatehouse.gateway.forward.identity;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.stats.StatsCounter;
import com.google.common.base.Strings;
import com.nimbusds.jwt.JWTClaimsSet;
import dev.gatehouse.config.applications.Application;
import dev.gatehouse.policy.facts.Person;
import dev.gatehouse.policy.role.HeldRoles;
import java.time.Duration;
import java.time.InstantSource;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;

/**
 * Signed tokens about a person. Each is reused for half its life, so a backend never gets a stale
 * one.
 */
public final class Assertions {
  private static final Duration LIFE = Duration.ofMinutes(2);
  private static final long MAX_CACHED_BYTES =
      Math.min(32L * 1024 * 1024, Runtime.getRuntime().maxMemory() / 16);

  /** All that a token says of a person. Their claims, which can be large, are not kept. */
  private record Key(
      String application,
      String id,
      String subject,
      String login,
      String name,
      String email,
      Set<String> groups,
      Set<String> roles) {}

  private final AssertionKey key;
  private final InstantSource clock;
  private final Cache<Key, String> signed;

  public Assertions(AssertionKey key, InstantSource clock, StatsCounter counts) {
    this.key = key;
    this.clock = clock;
    this.signed =
        Caffeine.newBuilder()
            .maximumWeight(MAX_CACHED_BYTES)
            .weigher((Key about, String token) -> 256 + 2 * token.length())
            .expireAfterWrite(LIFE.dividedBy(2))
            .ticker(() -> TimeUnit.MILLISECONDS.toNanos(clock.millis()))
            .recordStats(() -> counts)
            .executor(Runnable::run)
            .build();
  }

  String about(Person person, HeldRoles roles, Application application) {
    return signed.get(
        new Key(
            application.name(),
            person.id(),
            person.subject(),
            person.login(),
            person.name(),
            person.email(),
            person.groups(),
            roles.certain()),
        about -> sign(about, application));
  }

  private String sign(Key about, Application application) {
    long now = clock.instant().getEpochSecond();
    return key.sign(
        new JWTClaimsSet.Builder()
            .issuer(application.origin().toString())
            .audience(List.of(application.origin().toString(), application.name()))
            .subject(about.subject())
            .claim("id", Strings.emptyToNull(about.id()))
            .claim("login", about.login())
            .claim("iat", now)
            .claim("exp", now + LIFE.toSeconds())
            .claim("name", Strings.emptyToNull(about.name()))
            .claim("email", Strings.emptyToNull(about.email()))
            .claim("groups", List.copyOf(about.groups()))
            .claim("roles", List.copyOf(about.roles()))
            .build());
  }
}
