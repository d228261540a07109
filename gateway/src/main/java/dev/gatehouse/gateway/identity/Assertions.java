package dev.gatehouse.gateway.identity;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.stats.StatsCounter;
import com.google.common.base.Strings;
import com.nimbusds.jwt.JWTClaimsSet;
import dev.gatehouse.config.Application;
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
  private static final int MAX_CACHED = 50_000;

  private record Key(String application, Person person, Set<String> roles) {}

  private final AssertionKey key;
  private final InstantSource clock;
  private final Cache<Key, String> signed;

  public Assertions(AssertionKey key, InstantSource clock, StatsCounter counts) {
    this.key = key;
    this.clock = clock;
    this.signed =
        Caffeine.newBuilder()
            .maximumSize(MAX_CACHED)
            .expireAfterWrite(LIFE.dividedBy(2))
            .ticker(() -> TimeUnit.MILLISECONDS.toNanos(clock.millis()))
            .recordStats(() -> counts)
            .executor(Runnable::run)
            .build();
  }

  String about(Person person, HeldRoles roles, Application application) {
    return signed.get(
        new Key(application.name(), person, roles.certain()),
        unused -> sign(person, roles, application));
  }

  private String sign(Person person, HeldRoles roles, Application application) {
    long now = clock.instant().getEpochSecond();
    return key.sign(
        new JWTClaimsSet.Builder()
            .issuer(application.origin().toString())
            .audience(List.of(application.origin().toString(), application.name()))
            .subject(person.login())
            .claim("iat", now)
            .claim("exp", now + LIFE.toSeconds())
            .claim("name", Strings.emptyToNull(person.name()))
            .claim("email", Strings.emptyToNull(person.email()))
            .claim("groups", List.copyOf(person.groups()))
            .claim("roles", List.copyOf(roles.certain()))
            .build());
  }
}
