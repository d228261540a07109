package dev.gatehouse.gateway.signin;

import com.google.common.base.Throwables;
import dev.gatehouse.config.Secrets;
import dev.gatehouse.config.SignIn;
import dev.gatehouse.gateway.exchange.Exchange;
import dev.gatehouse.gateway.exchange.Refusal;
import dev.gatehouse.gateway.exchange.Refused;
import dev.gatehouse.gateway.exchange.Replies;
import dev.gatehouse.gateway.observe.Audit;
import dev.gatehouse.gateway.session.ProviderIdentity;
import dev.gatehouse.gateway.session.SessionCookies;
import dev.gatehouse.pages.Message;
import dev.gatehouse.policy.decision.Verdict;
import dev.gatehouse.policy.facts.Person;
import dev.gatehouse.policy.path.BadTargetException;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.security.oauth2.core.OAuth2AuthorizationException;
import org.springframework.security.oauth2.jwt.BadJwtException;
import reactor.core.publisher.Mono;

/** The authorization code flow, from the first redirect to the session cookie. */
public final class SignInFlow {
  private static final Logger LOG = LoggerFactory.getLogger(SignInFlow.class);

  private final Provider provider;
  private final PendingSignIns pendings;
  private final SessionCookies sessions;
  private final SignIn settings;
  private final Audit audit;

  public SignInFlow(
      Provider provider,
      PendingSignIns pendings,
      SessionCookies sessions,
      SignIn settings,
      Audit audit) {
    this.audit = audit;
    this.provider = provider;
    this.pendings = pendings;
    this.sessions = sessions;
    this.settings = settings;
  }

  /** Sends a browser to the provider, to come back to what it is asking for now. */
  public Mono<Void> begin(Exchange exchange) {
    String returnTo = exchange.arrival().pathAndQuery();
    PendingSignIn pending = new PendingSignIn(Secrets.token(), Secrets.token(), returnTo);
    return provider
        .authorizationUrl(callbackUrl(exchange), pendings.seal(exchange, pending), pending)
        .onErrorMap(failure -> unavailable(exchange, failure, returnTo))
        .flatMap(url -> Replies.redirect(exchange, url));
  }

  /** Answers the callback. */
  public Mono<Void> finish(Exchange exchange) {
    Replies.requireMethod(exchange, "GET");
    return Mono.defer(() -> redeem(exchange))
        .doOnError(
            Refused.class,
            refused -> audit.signIn(exchange, "sign_in", Verdict.DENY, refused.code()));
  }

  private Mono<Void> redeem(Exchange exchange) {
    PendingSignIn pending = pendings.open(exchange, parameter(exchange, "state"));
    String code = parameter(exchange, "code");
    if (code.isEmpty()) {
      String error = parameter(exchange, "error");
      throw Refusal.SIGN_IN_REFUSED.because(
          "The identity provider answered "
              + (error.matches("[a-z_]{1,64}") ? error : "without a code")
              + ".",
          new Message.Link("Try again", pending.returnTo()));
    }
    return provider
        .redeem(code, callbackUrl(exchange), pending)
        .onErrorMap(failure -> redemptionFailed(exchange, failure, pending.returnTo()))
        .flatMap(identity -> enter(exchange, identity, pending));
  }

  private Mono<Void> enter(Exchange exchange, ProviderIdentity identity, PendingSignIn pending) {
    Person person = sessions.start(exchange, identity);
    if (person == null) {
      throw Refusal.SIGN_IN_REFUSED.because("This account is disabled or no longer exists.");
    }
    exchange.identified(person);
    audit.signIn(exchange, "sign_in", Verdict.ALLOW, "signed_in");
    return Replies.redirect(exchange, exchange.arrival().site().origin() + pending.returnTo());
  }

  private static Refused redemptionFailed(Exchange exchange, Throwable failure, String returnTo) {
    if (failure instanceof OAuth2AuthorizationException refused
        && refused.getError().getErrorCode().equals("invalid_grant")) {
      return PendingSignIns.stale("This link was used already, or is too old.", returnTo);
    }
    if (failure instanceof OAuth2AuthorizationException || failure instanceof BadJwtException) {
      LOG.warn(
          "request {}: the identity provider's answer was not accepted: {}",
          exchange.id(),
          failure.getMessage());
      return Refusal.SIGN_IN_FAILED.because(
          "The identity provider's answer could not be accepted. An administrator finds the cause in the log.",
          new Message.Link("Try again", returnTo));
    }
    return unavailable(exchange, failure, returnTo);
  }

  private static Refused unavailable(Exchange exchange, Throwable failure, String returnTo) {
    LOG.warn(
        "request {}: the identity provider cannot be used: {}",
        exchange.id(),
        Throwables.getRootCause(failure).toString());
    return Refusal.PROVIDER_UNAVAILABLE.because(
        "The identity provider cannot be reached. Try again in a moment.",
        new Message.Link("Try again", returnTo));
  }

  private String callbackUrl(Exchange exchange) {
    return exchange.arrival().site().origin() + settings.callback().text();
  }

  /** A query parameter that is there exactly once, or else the empty string. */
  static String parameter(Exchange exchange, String name) {
    try {
      List<String> values = exchange.arrival().target().parameters().getOrDefault(name, List.of());
      return values.size() == 1 ? values.get(0) : "";
    } catch (BadTargetException e) {
      throw Refusal.BAD_REQUEST.because("The query " + e.getMessage() + ".");
    }
  }
}
