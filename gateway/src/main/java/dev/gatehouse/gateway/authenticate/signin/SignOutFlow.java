package dev.gatehouse.gateway.authenticate.signin;

import dev.gatehouse.config.Settings;
import dev.gatehouse.config.signin.SignIn;
import dev.gatehouse.gateway.authenticate.oidc.Provider;
import dev.gatehouse.gateway.authenticate.oidc.ProviderIdentity;
import dev.gatehouse.gateway.authenticate.session.SessionCookies;
import dev.gatehouse.gateway.exchange.Exchange;
import dev.gatehouse.gateway.exchange.Refusal;
import dev.gatehouse.gateway.exchange.RefusalException;
import dev.gatehouse.gateway.exchange.Replies;
import dev.gatehouse.gateway.observe.Audit;
import dev.gatehouse.pages.Message;
import dev.gatehouse.policy.decision.Verdict;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;

/**
 * Ends a person's session here, and then at the provider. The parameter {@code rd} says where to go
 * afterwards.
 */
public final class SignOutFlow {
  private final Provider provider;
  private final SessionCookies sessions;
  private final ReturnAddresses addresses;
  private final Audit audit;

  public SignOutFlow(Provider provider, SessionCookies sessions, Settings settings, Audit audit) {
    this.provider = provider;
    this.sessions = sessions;
    this.addresses = new ReturnAddresses(settings);
    this.audit = audit;
  }

  public Mono<Void> begin(Exchange exchange) {
    Replies.requireMethod(exchange, "GET", "POST");
    SignInLoopDetector.reset(exchange);
    return sessions
        .end(exchange)
        .onErrorMap(
            RefusalException.class,
            unavailable ->
                Refusal.SESSIONS_UNAVAILABLE.because(
                    "You are not signed out, as the store of sessions cannot be reached. Try again in a moment, or close the browser."))
        .doOnNext(ended -> audit.signIn(exchange, "sign_out", Verdict.ALLOW, "signed_out"))
        .singleOptional()
        // Even with no session here, the provider may have one that would sign the person straight
        // back in.
        .flatMap(ended -> leaveProvider(exchange, ended.orElse(null)));
  }

  private Mono<Void> leaveProvider(Exchange exchange, @Nullable ProviderIdentity identity) {
    String signedOut = exchange.canonical().site().origin() + SignIn.SIGNED_OUT_PATH;
    // A bad return address is no reason to stay signed in, so it is just left out.
    Optional<String> returnTo = addresses.checked(exchange.canonical().parameter("rd"));
    return provider
        .signOutUrl(identity, signedOut, returnTo.orElse(""))
        .onErrorMap(
            failure ->
                Refusal.PROVIDER_UNAVAILABLE.because(
                    "You are signed out here, but the identity provider cannot be reached to sign you out there."))
        .defaultIfEmpty(returnTo.orElse(signedOut))
        .flatMap(url -> ReturnAddresses.go(exchange, url));
  }

  /** The page where the provider sends people back. It claims nothing that is not so. */
  public Mono<Void> finish(Exchange exchange) {
    Replies.requireMethod(exchange, "GET", "HEAD");
    Optional<String> returnTo = addresses.checked(exchange.canonical().parameter("state"));
    return sessions
        .isSignedIn(exchange)
        .flatMap(
            stillSignedIn ->
                stillSignedIn || returnTo.isPresent()
                    ? ReturnAddresses.go(exchange, returnTo.orElse("/"))
                    : Replies.page(
                        exchange,
                        new Message(
                            200,
                            "You are signed out",
                            "Your session has ended. You can close this window.",
                            Map.of(),
                            List.of(new Message.Link("Back to the start page", "/")))));
  }
}
