package dev.gatehouse.idp.signin;

import dev.gatehouse.config.idp.Idp;
import dev.gatehouse.idp.core.Endpoints;
import dev.gatehouse.idp.core.IdpContext;
import dev.gatehouse.idp.core.PageExchange;
import dev.gatehouse.idp.core.SignInProof;
import dev.gatehouse.idp.factor.Factors;
import dev.gatehouse.idp.session.BrowserSessions;
import dev.gatehouse.idp.session.ProviderSession;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Works out what a person has yet to show, and asks for no more than that. */
public final class SignInSteps {
  private static final Duration RECENT = Duration.ofMinutes(10);

  /** Long enough to install an app. */
  private static final Duration TIME_TO_ENROL = Duration.ofMinutes(30);

  /** What a destination needs. With {@code maxAge}, the last factor must be younger than that. */
  public record Demand(boolean secondFactor, @Nullable Duration maxAge) {
    public static final Demand SIGNED_IN = new Demand(false, null);
  }

  private final IdpContext context;
  private final BrowserSessions browsers;
  private final Factors factors;

  public SignInSteps(IdpContext context, BrowserSessions browsers, Factors factors) {
    this.context = context;
    this.browsers = browsers;
    this.factors = factors;
  }

  /** The endpoint of the next step; empty if the session will do. */
  public Optional<String> missing(ProviderSession session, Demand demand) {
    SignInProof proof = session.proof();
    Duration maxAge = demand.maxAge();
    if (maxAge != null && (maxAge.isZero() || !context.now().isBefore(proof.time().plus(maxAge)))) {
      return Optional.of(
          demand.secondFactor() && factors.any(session.subject())
              ? Endpoints.SECOND_FACTOR
              : Endpoints.SIGN_IN);
    }
    Idp.Mfa rule = demand.secondFactor() ? Idp.Mfa.ALWAYS : context.idp().mfa();
    if (proof.hasSecondFactor() || rule == Idp.Mfa.WHEN_ASKED) {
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
  Optional<ProviderSession> anySession(PageExchange exchange, NextStep next) {
    Optional<ProviderSession> session = browsers.session(exchange);
    if (session.isEmpty()) {
      exchange.redirect(next.via(Endpoints.SIGN_IN).url(context));
    }
    return session;
  }

  /**
   * Whether the session will do. Otherwise the person is sent to the missing step, and on to {@code
   * next}.
   */
  public boolean passes(
      PageExchange exchange, ProviderSession session, Demand demand, NextStep next) {
    Optional<String> step = missing(session, demand);
    step.ifPresent(endpoint -> exchange.redirect(next.via(endpoint).url(context)));
    return step.isEmpty();
  }

  /**
   * Like {@link #passes}. A cookie from long ago must not be enough to gain a factor, and with it
   * the account.
   */
  boolean mayAddFirstFactor(PageExchange exchange, ProviderSession session, NextStep next) {
    boolean recent = context.now().isBefore(session.proof().time().plus(TIME_TO_ENROL));
    if (!recent) {
      exchange.redirect(next.via(Endpoints.SIGN_IN).url(context));
    }
    return recent;
  }

  /** {@link #anySession} and {@link #passes} in one. */
  public Optional<ProviderSession> require(PageExchange exchange, Demand demand, NextStep next) {
    return anySession(exchange, next).filter(session -> passes(exchange, session, demand, next));
  }
}
