package dev.gatehouse.gateway.session;

import static java.util.Objects.requireNonNull;

import dev.gatehouse.config.SignIn;
import dev.gatehouse.gateway.exchange.Cookies;
import dev.gatehouse.gateway.exchange.Exchange;
import dev.gatehouse.policy.facts.People;
import dev.gatehouse.policy.facts.Person;
import java.time.InstantSource;
import org.jspecify.annotations.Nullable;

/**
 * Ties sessions to browsers under one configuration: who is asking, signing in, and signing out.
 */
public final class SessionCookies {
  private static final String COOKIE = "session";

  private final Sessions sessions;
  private final SignIn limits;
  private final People people;
  private final InstantSource clock;

  public SessionCookies(Sessions sessions, SignIn limits, People people, InstantSource clock) {
    this.sessions = sessions;
    this.limits = limits;
    this.people = people;
    this.clock = clock;
  }

  /**
   * The person whose live session the request carries, or null. {@code active} resets the idle
   * time.
   */
  public @Nullable Person authenticate(Exchange exchange, boolean active) {
    Session session = carried(exchange);
    if (session == null) {
      return null;
    }
    long now = clock.millis();
    Person person = session.isOver(limits, now) ? null : session.person(people);
    if (person == null) {
      sessions.end(requireNonNull(Cookies.get(exchange, COOKIE)));
    } else if (active) {
      session.seen(now);
    }
    return person;
  }

  /**
   * Starts a session in place of any that the browser had. Returns null if the person may not
   * enter.
   */
  public @Nullable Person start(Exchange exchange, ProviderIdentity identity) {
    Session session = new Session(exchange.arrival().site().origin(), identity, clock.instant());
    Person person = session.person(people);
    if (person != null) {
      if (carried(exchange) != null) {
        sessions.end(requireNonNull(Cookies.get(exchange, COOKIE)));
      }
      Cookies.set(exchange, COOKIE, sessions.start(session), null);
    }
    return person;
  }

  /** Ends the request's session and its siblings, and returns who it was, if there was one. */
  public @Nullable ProviderIdentity end(Exchange exchange) {
    Session session = carried(exchange);
    Cookies.clear(exchange, COOKIE);
    if (session == null) {
      return null;
    }
    sessions.endRelated(session.identity().subject(), session.identity().providerSession());
    return session.identity();
  }

  /** Drops the sessions that have run out or whose person is gone. */
  public void sweep() {
    long now = clock.millis();
    sessions.endIf(session -> session.isOver(limits, now) || session.person(people) == null);
  }

  private @Nullable Session carried(Exchange exchange) {
    String id = Cookies.get(exchange, COOKIE);
    Session session = id == null ? null : sessions.find(id);
    return session != null && session.origin().equals(exchange.arrival().site().origin())
        ? session
        : null;
  }
}
