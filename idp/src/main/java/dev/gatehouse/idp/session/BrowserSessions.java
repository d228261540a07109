package dev.gatehouse.idp.session;

import com.google.common.base.Splitter;
import com.google.common.base.Strings;
import dev.gatehouse.config.keys.Secrets;
import dev.gatehouse.idp.core.PageExchange;
import dev.gatehouse.idp.core.SignInProof;
import java.util.List;
import java.util.Optional;

/**
 * Ties sessions to browsers. The cookie is the session's id and a secret, which each new factor
 * replaces.
 */
public final class BrowserSessions {
  private static final String COOKIE = "";

  private final Sessions sessions;

  public BrowserSessions(Sessions sessions) {
    this.sessions = sessions;
  }

  /** The live session whose cookie the request carries. */
  public Optional<ProviderSession> session(PageExchange exchange) {
    List<String> parts = Splitter.on('.').splitToList(exchange.cookie(COOKIE));
    return parts.size() != 2
        ? Optional.empty()
        : sessions
            .row(parts.get(0))
            .filter(row -> Secrets.same(row.secretHash(), Secrets.digest(parts.get(1))))
            .flatMap(sessions::use);
  }

  /** Whether the request's cookie names this session. It asks no store, and so proves nothing. */
  public boolean carries(PageExchange exchange, String sessionId) {
    return exchange.cookie(COOKIE).startsWith(sessionId + ".");
  }

  /** Gives the session's id. */
  public String signIn(PageExchange exchange, SignInProof proof) {
    // Signing in again, as from a second tab, keeps the id, so that one sign-out still ends
    // everything.
    Optional<ProviderSession> earlier = session(exchange);
    Optional<ProviderSession> own =
        earlier.filter(session -> session.subject().equals(proof.subject()));
    if (earlier.isPresent() && own.isEmpty()) {
      sessions.end(earlier.get().subject(), earlier.get().id());
    }
    String id = own.map(ProviderSession::id).orElseGet(Secrets::token);
    String secret = Secrets.token();
    sessions.start(
        id,
        secret,
        proof,
        exchange.address(),
        Strings.nullToEmpty(exchange.request().getHeader("User-Agent")));
    exchange.setCookie(COOKIE, id + "." + secret);
    return id;
  }

  /** A copy of the cookie from before gains nothing from the new proof. */
  public void update(PageExchange exchange, ProviderSession session, SignInProof proof) {
    String secret = Secrets.token();
    sessions.update(session.id(), secret, proof);
    exchange.setCookie(COOKIE, session.id() + "." + secret);
  }

  public void forget(PageExchange exchange) {
    exchange.setCookie(COOKIE, "");
  }
}
