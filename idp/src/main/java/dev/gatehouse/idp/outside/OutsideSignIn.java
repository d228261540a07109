package dev.gatehouse.idp.outside;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.google.common.base.Ascii;
import com.google.common.base.CharMatcher;
import com.google.common.base.Throwables;
import com.google.common.util.concurrent.Uninterruptibles;
import dev.gatehouse.config.Secrets;
import dev.gatehouse.config.User;
import dev.gatehouse.config.provider.OutsideProvider;
import dev.gatehouse.directory.store.Json;
import dev.gatehouse.idp.realm.Endpoints;
import dev.gatehouse.idp.realm.Evidence;
import dev.gatehouse.idp.realm.Realm;
import dev.gatehouse.idp.realm.Visit;
import dev.gatehouse.idp.session.Browsers;
import dev.gatehouse.idp.session.ProviderSession;
import dev.gatehouse.idp.signin.Next;
import dev.gatehouse.idp.ticket.Tickets;
import dev.gatehouse.pages.Message;
import dev.gatehouse.policy.decision.Verdict;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.Semaphore;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.web.client.RestClientResponseException;
import tools.jackson.core.JacksonException;

/**
 * Sends a person to an outside provider, to sign in or to connect an account, and takes them back.
 */
public final class OutsideSignIn {
  private static final Logger LOG = LoggerFactory.getLogger(OutsideSignIn.class);
  private static final String COOKIE = "_upstream";
  private static final int MOST_NEXT_CHARACTERS = 10_000;

  /** {@code linkTo} is the session that is connecting an account; null for a sign-in. */
  private record Pending(String nonce, String verifier, String next, @Nullable String linkTo) {}

  private final Realm realm;
  private final Tickets tickets;
  private final Browsers browsers;
  private final Matching matching;
  private final SamlSignIns saml;

  /** A provider that is slow can hold only some of our threads. */
  private final Semaphore calls = new Semaphore(12);

  private final Cache<OutsideProvider, OidcConnection> connections =
      Caffeine.newBuilder().maximumSize(100).expireAfterWrite(Duration.ofHours(1)).build();

  public OutsideSignIn(
      Realm realm, Tickets tickets, Browsers browsers, Matching matching, SamlSignIns saml) {
    this.saml = saml;
    this.realm = realm;
    this.tickets = tickets;
    this.browsers = browsers;
    this.matching = matching;
  }

  public void signIn(Visit visit) throws IOException {
    begin(visit, visit.parameter("name"), Next.of(visit), null);
  }

  public void connect(Visit visit, String name, ProviderSession session) throws IOException {
    begin(visit, name, Next.ACCOUNT, session.id());
  }

  private void begin(Visit visit, String name, Next next, @Nullable String linkTo)
      throws IOException {
    try {
      OutsideProvider provider = named(name);
      if (next.text().length() > MOST_NEXT_CHARACTERS
          || !tickets.hasRoom(Tickets.Kind.OUTSIDE_SIGN_IN)) {
        throw unavailable(provider);
      }
      String browser =
          Secrets.isToken(visit.cookie(COOKIE)) ? visit.cookie(COOKIE) : Secrets.token();
      String state = Secrets.token();
      Pending pending = new Pending(Secrets.token(), Secrets.token(), next.text(), linkTo);
      // Someone who is signed in is here only because a new sign-in was demanded.
      boolean fresh =
          linkTo == null
              && (browsers.session(visit).isPresent()
                  || next.prompts("login")
                  || !next.get("max_age").isEmpty());
      visit.setCookie(COOKIE, browser);
      if (provider.saml() != null) {
        if (!saml.begin(
            visit,
            provider,
            new SamlSignIns.Departure(Secrets.digest(browser), next.text(), linkTo),
            fresh)) {
          throw unavailable(provider);
        }
        return;
      }
      String url =
          call(
                  provider,
                  connection ->
                      connection.request(state, pending.nonce(), pending.verifier(), fresh))
              .getAuthorizationRequestUri();
      tickets.issue(
          Tickets.Kind.OUTSIDE_SIGN_IN,
          secret(provider, browser, state),
          "network " + visit.network(),
          pending);
      visit.redirect(url);
    } catch (OutsideRefusal refusal) {
      refuse(visit, refusal, next);
    }
  }

  /** Answers the callback. */
  public void finish(Visit visit) throws IOException {
    Next next = Next.ACCOUNT;
    try {
      OutsideProvider provider =
          named(Endpoints.of(visit.request()).substring(Endpoints.UPSTREAM_CALLBACK.length()));
      String state = visit.parameter("state");
      Pending pending =
          tickets
              .spend(
                  Tickets.Kind.OUTSIDE_SIGN_IN,
                  secret(provider, visit.cookie(COOKIE), state),
                  Pending.class)
              .orElseThrow(OutsideSignIn::stale);
      next = Next.parse(pending.next());
      String code = visit.parameter("code");
      if (code.isBlank()) {
        throw new OutsideRefusal("upstream_refused", provider.label() + " did not sign you in.");
      }
      OutsideAccount account =
          call(
              provider,
              connection ->
                  connection.redeem(
                      connection.request(state, pending.nonce(), pending.verifier(), false), code));
      admit(visit, provider, account, realm.now(), pending.linkTo(), session -> {});
      visit.redirect(next.afterSignIn().url(realm));
    } catch (OutsideRefusal refusal) {
      refuse(visit, refusal, next);
    }
  }

  /**
   * Finishes with an account that a SAML provider has vouched for. {@code onSession} hears the new
   * session's id.
   *
   * @param departure null if the sign-in began at the provider; then the person goes to {@code
   *     landing}
   */
  public void finish(
      Visit visit,
      OutsideProvider provider,
      OutsideAccount account,
      Instant proven,
      SamlSignIns.@Nullable Departure departure,
      String landing,
      Consumer<String> onSession)
      throws IOException {
    Next next = departure == null ? Next.ACCOUNT : Next.parse(departure.next());
    try {
      if (departure != null
          && !Secrets.same(departure.browser(), Secrets.digest(visit.cookie(COOKIE)))) {
        throw stale();
      }
      admit(
          visit,
          provider,
          account,
          proven,
          departure == null ? null : departure.linkTo(),
          onSession);
      visit.redirect(departure == null ? landing : next.afterSignIn().url(realm));
    } catch (OutsideRefusal refusal) {
      LOG.warn(
          "request {}: a sign-in through the upstream {} is refused: {}",
          visit.request().getHeader("X-Request-Id"),
          provider.name(),
          refusal.getMessage());
      refuse(visit, refusal, next);
    }
  }

  private void admit(
      Visit visit,
      OutsideProvider provider,
      OutsideAccount account,
      Instant proven,
      @Nullable String linkTo,
      Consumer<String> onSession) {
    if (linkTo != null) {
      link(visit, provider, account, linkTo);
      return;
    }
    User user = matching.person(provider, account);
    visit.audit("upstream", user.subject(), Verdict.ALLOW, "upstream_accepted");
    onSession.accept(
        browsers.signIn(
            visit,
            new Evidence(
                user.subject(),
                user.stamp(),
                List.of(Evidence.FEDERATED),
                proven,
                provider.issuer())));
  }

  private void link(
      Visit visit, OutsideProvider provider, OutsideAccount account, String sessionId) {
    ProviderSession session =
        browsers
            .session(visit)
            .filter(own -> own.id().equals(sessionId))
            .orElseThrow(OutsideSignIn::stale);
    if (!matching.links().add(provider.issuer(), account.subject(), session.subject())) {
      throw new OutsideRefusal(
          "linked_already", "This " + provider.label() + " account is tied to someone already.");
    }
    visit.audit("account", session.subject(), Verdict.ALLOW, "upstream_connected");
  }

  /**
   * A state counts only in the browser that began with it, and at the provider that it was made
   * for.
   */
  private static String secret(OutsideProvider provider, String browser, String state) {
    return Json.write(List.of(provider.name(), provider.issuer(), browser, state));
  }

  private OutsideProvider named(String name) {
    return realm.idp().upstreams().stream()
        .filter(provider -> provider.name().equals(name))
        .findFirst()
        .orElseThrow(OutsideSignIn::stale);
  }

  private <T> T call(OutsideProvider provider, Function<OidcConnection, T> work) {
    if (!Uninterruptibles.tryAcquireUninterruptibly(calls, Duration.ofSeconds(1))) {
      throw unavailable(provider);
    }
    try {
      return work.apply(
          connections.get(
              provider,
              unused ->
                  new OidcConnection(
                      provider,
                      realm.url(Endpoints.UPSTREAM_CALLBACK + provider.name()),
                      realm::now)));
    } catch (RuntimeException e) {
      LOG.warn("the upstream {} cannot be used: {}", provider.name(), causeOf(e));
      throw unavailable(provider);
    } finally {
      calls.release();
    }
  }

  /** Leaves out what could quote a reply's body, where tokens are. */
  private static String causeOf(RuntimeException failure) {
    Throwable root = Throwables.getRootCause(failure);
    String text =
        root instanceof RestClientResponseException reply
            ? "it answered " + reply.getStatusCode().value()
            : root instanceof JacksonException
                ? "its answer is not the JSON that was expected"
                : root.toString();
    return Ascii.truncate(CharMatcher.javaIsoControl().replaceFrom(text, ' '), 300, "...");
  }

  private static OutsideRefusal stale() {
    return new OutsideRefusal(
        "stale_sign_in", "This link was used already, is too old, or began in another browser.");
  }

  private static OutsideRefusal unavailable(OutsideProvider provider) {
    return new OutsideRefusal(
        "upstream_unavailable",
        provider.label()
            + " cannot be used right now. An administrator finds the cause in the log.");
  }

  private void refuse(Visit visit, OutsideRefusal refusal, Next next) throws IOException {
    visit.audit("upstream", "", Verdict.DENY, refusal.reason());
    int status =
        switch (refusal.reason()) {
          case "upstream_unavailable" -> 503;
          case "stale_sign_in" -> 400;
          default -> 403;
        };
    visit.message(
        status,
        "That did not work",
        String.valueOf(refusal.getMessage()),
        new Message.Link("Go back", next.url(realm)));
  }
}
