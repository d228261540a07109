package dev.gatehouse.idp.signin;

import dev.gatehouse.config.Idp;
import dev.gatehouse.idp.factor.Factors;
import dev.gatehouse.idp.realm.Endpoints;
import dev.gatehouse.idp.realm.Evidence;
import dev.gatehouse.idp.realm.Realm;
import dev.gatehouse.idp.realm.Visit;
import dev.gatehouse.idp.session.Browsers;
import dev.gatehouse.idp.session.ProviderSession;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Works out what a person has yet to show, and asks for no more than that. */
public final class Steps {
  private static final Duration RECENT = Duration.ofMinutes(10);

  /** Long enough to install an app. */
  private static final Duration TIME_TO_ENROL = Duration.ofMinutes(30);

  /** What a destination needs. With {@code maxAge}, the last factor must be younger than that. */
  public record Demand(boolean secondFactor, @Nullable Duration maxAge) {
    public static final Demand SIGNED_IN = new Demand(false, null);
  }

  private final Realm realm;
  private final Browsers browsers;
  private final Factors factors;

  public Steps(Realm realm, Browsers browsers, Factors factors) {
    this.realm = realm;
    this.browsers = browsers;
    this.factors = factors;
  }

  /** The endpoint of the next step; empty if the session will do. */
  public Optional<String> missing(ProviderSession session, Demand demand) {
    Evidence evidence = session.evidence();
    Duration maxAge = demand.maxAge();
    if (maxAge != null
        && (maxAge.isZero() || !realm.now().isBefore(evidence.time().plus(maxAge)))) {
      return Optional.of(
          demand.secondFactor() && factors.any(session.subject())
              ? Endpoints.SECOND_FACTOR
              : Endpoints.SIGN_IN);
    }
    Idp.Mfa rule = demand.secondFactor() ? Idp.Mfa.ALWAYS : realm.idp().mfa();
    if (evidence.hasSecondFactor() || rule == Idp.Mfa.WHEN_ASKED) {
      return Optional.empty();
    }
    if (factors.any(session.subject())) {
      return Optional.of(Endpoints.SECOND_FACTOR);
    }
    return rule == Idp.Mfa.ALWAYS ? Optional.of(Endpoints.ENROL) : Optional.empty();
  }

  /**
   * What a change to how someone signs in needs: the strongest factor that they have, and lately.
   */
  public Demand toChangeCredentials(ProviderSession session) {
    return new Demand(factors.any(session.subject()), RECENT);
  }

  /**
   * The session if there is any. Otherwise the person is sent to sign in, and on to {@code next}.
   */
  public Optional<ProviderSession> anySession(Visit visit, Next next) {
    Optional<ProviderSession> session = browsers.session(visit);
    if (session.isEmpty()) {
      visit.redirect(next.via(Endpoints.SIGN_IN).url(realm));
    }
    return session;
  }

  /**
   * Whether the session will do. Otherwise the person is sent to the missing step, and on to {@code
   * next}.
   */
  public boolean passes(Visit visit, ProviderSession session, Demand demand, Next next) {
    Optional<String> step = missing(session, demand);
    step.ifPresent(endpoint -> visit.redirect(next.via(endpoint).url(realm)));
    return step.isEmpty();
  }

  /**
   * Like {@link #passes}. A cookie from long ago must not be enough to gain a factor, and with it
   * the account.
   */
  boolean mayAddFirstFactor(Visit visit, ProviderSession session, Next next) {
    boolean recent = realm.now().isBefore(session.evidence().time().plus(TIME_TO_ENROL));
    if (!recent) {
      visit.redirect(next.via(Endpoints.SIGN_IN).url(realm));
    }
    return recent;
  }

  /** {@link #anySession} and {@link #passes} in one. */
  public Optional<ProviderSession> require(Visit visit, Demand demand, Next next) {
    return anySession(visit, next).filter(session -> passes(visit, session, demand, next));
  }
}
