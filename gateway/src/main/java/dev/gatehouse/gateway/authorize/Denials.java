package dev.gatehouse.gateway.authorize;

import dev.gatehouse.config.applications.Application;
import dev.gatehouse.config.signin.SecondFactor;
import dev.gatehouse.config.signin.SignIn;
import dev.gatehouse.gateway.exchange.Exchange;
import dev.gatehouse.gateway.exchange.RefusalException;
import dev.gatehouse.pages.Message;
import dev.gatehouse.policy.decision.Decision;
import dev.gatehouse.policy.decision.Reason;
import dev.gatehouse.policy.decision.Verdict;
import io.netty.handler.codec.http.HttpHeaderNames;
import java.util.ArrayList;
import java.util.List;

/** What a client is told when the decision is not to allow. It names no rule. */
final class Denials {
  private Denials() {}

  /** The 401 for a sign-in or a second factor; for the latter in the form of RFC 9470. */
  static RefusalException challenge(
      Exchange exchange, Application application, Decision decision, SecondFactor wanted) {
    boolean stepUp = decision.verdict() == Verdict.SECOND_FACTOR_NEEDED;
    StringBuilder challenge =
        new StringBuilder(application.bearer() == null ? "Session" : "Bearer")
            .append(" realm=\"")
            .append(application.origin())
            .append('"');
    if (stepUp) {
      challenge.append(", error=\"insufficient_user_authentication\"");
      if (!wanted.acrValues().isEmpty()) {
        challenge
            .append(", acr_values=\"")
            .append(String.join(" ", wanted.acrValues()))
            .append('"');
      }
      if (wanted.maxAge() != null) {
        challenge.append(", max_age=").append(wanted.maxAge().toSeconds());
      }
    }
    exchange.response().header(HttpHeaderNames.WWW_AUTHENTICATE, challenge);
    String advice =
        "Open this page in a browser to sign in"
            + (application.bearer() == null
                ? "."
                : stepUp
                    ? ", or send an access token from a sign-in with a second factor."
                    : ", or send an access token.");
    return new RefusalException(
        401,
        decision.reason().code(),
        stepUp ? "A second factor is needed" : "Sign-in needed",
        advice,
        List.of());
  }

  static RefusalException unavailable(Reason reason) {
    return new RefusalException(
        503,
        reason.code(),
        "Access cannot be checked",
        "Your access to this page cannot be checked just now. Try again in a moment.",
        List.of());
  }

  static RefusalException denied(Exchange exchange, Decision decision, SignIn signIn) {
    if (exchange.caller().hasToken()) {
      exchange
          .response()
          .header(HttpHeaderNames.WWW_AUTHENTICATE, "Bearer error=\"insufficient_scope\"");
    }
    List<Message.Link> links =
        new ArrayList<>(List.of(new Message.Link("Go to the start page", "/")));
    if (exchange.person() != null) {
      links.add(new Message.Link("Sign out", signIn.logout().text()));
    }
    return new RefusalException(
        403,
        decision.reason().code(),
        "Access denied",
        "You do not have access to this page. If you think you should, give the request ID to your administrator.",
        links);
  }
}
