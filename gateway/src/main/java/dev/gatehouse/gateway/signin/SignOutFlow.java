package dev.gatehouse.gateway.signin;

import dev.gatehouse.config.SignIn;
import dev.gatehouse.gateway.exchange.Exchange;
import dev.gatehouse.gateway.exchange.Refusal;
import dev.gatehouse.gateway.exchange.Replies;
import dev.gatehouse.gateway.observe.Audit;
import dev.gatehouse.gateway.session.SessionCookies;
import dev.gatehouse.pages.Message;
import dev.gatehouse.policy.decision.Verdict;
import java.util.List;
import java.util.Map;
import reactor.core.publisher.Mono;

/** Ends a person's session here, and then at the provider. */
public final class SignOutFlow {
  private final Provider provider;
  private final SessionCookies sessions;
  private final Audit audit;

  public SignOutFlow(Provider provider, SessionCookies sessions, Audit audit) {
    this.audit = audit;
    this.provider = provider;
    this.sessions = sessions;
  }

  public Mono<Void> begin(Exchange exchange) {
    Replies.requireMethod(exchange, "GET", "POST");
    String signedOut = exchange.arrival().site().origin() + SignIn.SIGNED_OUT_PATH;
    exchange.identified(sessions.authenticate(exchange, false));
    if (exchange.person() != null) {
      audit.signIn(exchange, "sign_out", Verdict.ALLOW, "signed_out");
    }
    // Even with no session here, the provider may have one that would sign the person straight back
    // in.
    return provider
        .signOutUrl(sessions.end(exchange), signedOut)
        .onErrorMap(
            failure ->
                Refusal.PROVIDER_UNAVAILABLE.because(
                    "You are signed out here, but the identity provider cannot be reached to sign you out there."))
        .defaultIfEmpty(signedOut)
        .flatMap(url -> Replies.redirect(exchange, url));
  }

  /** The page where the provider sends people back. It claims nothing that is not so. */
  public Mono<Void> finish(Exchange exchange) {
    Replies.requireMethod(exchange, "GET", "HEAD");
    if (sessions.authenticate(exchange, false) != null) {
      return Replies.redirect(exchange, exchange.arrival().site().origin() + "/");
    }
    return Replies.page(
        exchange,
        new Message(
            200,
            "You are signed out",
            "Your session has ended. You can close this window.",
            Map.of(),
            List.of(new Message.Link("Back to the start page", "/"))));
  }
}
