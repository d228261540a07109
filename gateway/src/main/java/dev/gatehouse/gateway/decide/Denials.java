package dev.gatehouse.gateway.decide;

import dev.gatehouse.config.SignIn;
import dev.gatehouse.gateway.exchange.Exchange;
import dev.gatehouse.gateway.exchange.Refused;
import dev.gatehouse.pages.Message;
import dev.gatehouse.policy.decision.Decision;
import dev.gatehouse.policy.decision.Reason;
import io.netty.handler.codec.http.HttpHeaderNames;
import java.util.ArrayList;
import java.util.List;

/** What a client is told when the decision is not to allow. It names no rule. */
public final class Denials {
  private Denials() {}

  public static Refused signInNeeded(Exchange exchange) {
    exchange
        .response()
        .header(
            HttpHeaderNames.WWW_AUTHENTICATE,
            "Session realm=\"" + exchange.arrival().site().origin() + "\"");
    return new Refused(
        401,
        Reason.SIGN_IN_NEEDED.code(),
        "Sign-in needed",
        "Open this application in a browser to sign in.",
        List.of());
  }

  public static Refused denied(Exchange exchange, Decision decision, SignIn signIn) {
    List<Message.Link> links =
        new ArrayList<>(List.of(new Message.Link("Go to the start page", "/")));
    if (exchange.person() != null) {
      links.add(new Message.Link("Sign out", signIn.logout().text()));
    }
    return new Refused(
        403,
        decision.reason().code(),
        "Access denied",
        "You do not have access to this page. If you think you should, give the request ID to your administrator.",
        links);
  }
}
