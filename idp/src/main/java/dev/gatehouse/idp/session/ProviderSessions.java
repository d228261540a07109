package dev.gatehouse.idp.session;

import static java.util.Objects.requireNonNullElse;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.Expiry;
import com.google.common.base.Splitter;
import com.google.common.base.Strings;
import com.google.common.primitives.Longs;
import dev.gatehouse.config.CookieNames;
import dev.gatehouse.config.PasswordHash;
import dev.gatehouse.config.Secrets;
import dev.gatehouse.config.Settings;
import dev.gatehouse.config.Users;
import dev.gatehouse.idp.realm.Endpoints;
import dev.gatehouse.idp.realm.Realm;
import jakarta.servlet.http.Cookie;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.springframework.http.ResponseCookie;
import org.springframework.security.authentication.UsernamePasswordAuthenticationToken;
import org.springframework.security.core.authority.FactorGrantedAuthority;
import org.springframework.security.core.context.SecurityContext;
import org.springframework.security.core.context.SecurityContextHolder;
import org.springframework.security.web.context.SecurityContextRepository;
import org.springframework.web.util.WebUtils;

/** Keeps the provider's sessions, and tells Spring Security who a request's cookie stands for. */
public final class ProviderSessions implements SecurityContextRepository {
  private static final int MAX_SESSIONS = 200_000;

  /** {@code password} is the hash at sign-in: changing it ends the session. */
  private record Stored(
      ProviderSession session, String secret, PasswordHash password, Instant lastUsed) {}

  private final Realm realm;
  private final String cookieName;
  private final Cache<String, Stored> byId;
  private volatile BiConsumer<String, String> signOutListener = (subject, id) -> {};
  private volatile Predicate<String> inUseElsewhere = id -> false;

  public ProviderSessions(Realm realm) {
    this.realm = realm;
    this.cookieName = CookieNames.of(realm.issuer().origin(), CookieNames.PROVIDER);
    this.byId =
        Caffeine.newBuilder()
            .maximumSize(MAX_SESSIONS)
            .expireAfter(
                Expiry.writing((String id, Stored stored) -> realm.settings().signIn().lifetime()))
            .build();
  }

  void start(Users.User user, HttpServletRequest request, HttpServletResponse response) {
    ProviderSession earlier = carried(request);
    // Signing in again, as from a second tab, keeps the id, so that one sign-out still ends
    // everything.
    boolean again = earlier != null && earlier.login().equals(user.person().login());
    if (earlier != null && !again) {
      end(earlier.login(), earlier.id());
    }
    ProviderSession session =
        new ProviderSession(
            earlier != null && again ? earlier.id() : Secrets.token(),
            user.person().login(),
            realm.now());
    String secret = Secrets.token();
    byId.put(session.id(), new Stored(session, secret, user.password(), realm.now()));
    setCookie(response, session.id() + "." + secret, -1);
  }

  public void connect(BiConsumer<String, String> listener, Predicate<String> inUse) {
    signOutListener = listener;
    inUseElsewhere = inUse;
  }

  void end(String login, String id) {
    byId.invalidate(id);
    signOutListener.accept(login, id);
  }

  void clearCookie(HttpServletResponse response) {
    setCookie(response, "", 0);
  }

  /** Whether a session is still live. Asking counts as using it. */
  public boolean use(String id) {
    return byId.asMap()
            .computeIfPresent(
                id,
                (unused, stored) ->
                    isLive(stored)
                        ? new Stored(
                            stored.session(), stored.secret(), stored.password(), realm.now())
                        : null)
        != null;
  }

  private boolean isLive(Stored stored) {
    Settings settings = realm.settings();
    Users.User user = settings.users().find(stored.session().login());
    return user != null
        && !user.disabled()
        && user.password().equals(stored.password())
        && realm.now().isBefore(stored.session().started().plus(settings.signIn().lifetime()))
        && (realm.now().isBefore(stored.lastUsed().plus(settings.signIn().idle()))
            || inUseElsewhere.test(stored.session().id()));
  }

  /** The live session whose cookie the request carries, or null. */
  @Nullable ProviderSession carried(HttpServletRequest request) {
    Cookie cookie = WebUtils.getCookie(request, cookieName);
    List<String> parts =
        cookie == null ? List.of() : Splitter.on('.').splitToList(cookie.getValue());
    Stored stored = parts.size() == 2 ? byId.getIfPresent(parts.get(0)) : null;
    return stored != null && Secrets.same(stored.secret(), parts.get(1)) && use(parts.get(0))
        ? stored.session()
        : null;
  }

  private void setCookie(HttpServletResponse response, String value, int maxAge) {
    response.addHeader(
        "Set-Cookie",
        ResponseCookie.from(cookieName, value)
            .path("/")
            .httpOnly(true)
            .sameSite("Lax")
            .secure(realm.issuer().origin().secure())
            .maxAge(maxAge)
            .build()
            .toString());
  }

  @Override
  @SuppressWarnings("deprecation") // The interface still requires this method.
  public SecurityContext loadContext(
      org.springframework.security.web.context.HttpRequestResponseHolder holder) {
    SecurityContext context = SecurityContextHolder.createEmptyContext();
    ProviderSession session =
        Endpoints.of(holder.getRequest()).equals(Endpoints.AUTHORIZE)
            ? carried(holder.getRequest())
            : null;
    if (session != null && isRecentEnough(session, holder.getRequest())) {
      var factor =
          FactorGrantedAuthority.withAuthority(FactorGrantedAuthority.PASSWORD_AUTHORITY)
              .issuedAt(session.started())
              .build();
      context.setAuthentication(
          UsernamePasswordAuthenticationToken.authenticated(session, null, List.of(factor)));
    }
    return context;
  }

  /** A client can ask for a new sign-in with {@code prompt=login} or {@code max_age}. */
  private boolean isRecentEnough(ProviderSession session, HttpServletRequest request) {
    String maxAge = request.getParameter("max_age");
    return !Strings.nullToEmpty(request.getParameter("prompt")).contains("login")
        && (maxAge == null
            || Duration.between(session.started(), realm.now()).toSeconds()
                < requireNonNullElse(Longs.tryParse(maxAge), 0L));
  }

  /** Does nothing: only the sign-in page starts a session. */
  @Override
  public void saveContext(
      SecurityContext context, HttpServletRequest request, HttpServletResponse response) {}

  @Override
  public boolean containsContext(HttpServletRequest request) {
    return carried(request) != null;
  }
}
