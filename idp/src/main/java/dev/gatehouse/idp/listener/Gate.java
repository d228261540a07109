package dev.gatehouse.idp.listener;

import dev.gatehouse.config.ProviderLink;
import dev.gatehouse.config.Secrets;
import dev.gatehouse.directory.store.Store;
import dev.gatehouse.idp.password.Passwords;
import dev.gatehouse.idp.realm.Endpoints;
import dev.gatehouse.idp.realm.Realm;
import dev.gatehouse.idp.realm.Visit;
import jakarta.servlet.Filter;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.ServletResponse;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.Map;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.dao.DataAccessException;
import org.springframework.transaction.TransactionException;

/**
 * The first filter: admits only the gateway, and only to the endpoints that we offer. Whatever is
 * not for programs must pass the {@link PageGuard}.
 */
public record Gate(Realm realm, String accessKey, Routes routes) implements Filter {
  private static final Logger LOG = LoggerFactory.getLogger(Gate.class);

  @Override
  public void doFilter(ServletRequest request, ServletResponse response, FilterChain chain)
      throws IOException, ServletException {
    Visit visit = new Visit(realm, (HttpServletRequest) request, (HttpServletResponse) response);
    if (!Secrets.same(accessKey, visit.request().getHeader(ProviderLink.ACCESS_HEADER))) {
      visit.response().setStatus(403);
      return;
    }
    String endpoint = Endpoints.of(visit.request());
    if (!routes.offers(endpoint)
        || (endpoint.equals(Endpoints.REGISTRATION) && !realm.idp().registration())) {
      visit.message(404, "Page not found", "The identity provider has no page at this address.");
      return;
    }
    boolean answered =
        Endpoints.FOR_PROGRAMS.contains(endpoint)
            ? answersScripts(visit)
            : !PageGuard.admits(visit, routes.listedAs(endpoint));
    if (answered) {
      return;
    }
    visit.attach();
    try {
      chain.doFilter(request, response);
    } catch (Passwords.Busy busy) {
      unavailable(visit, "Many passwords are being checked right now.");
    } catch (DataAccessException | TransactionException failure) {
      LOG.warn(
          "request {}: {}",
          visit.request().getHeader("X-Request-Id"),
          Store.failure(realm.settings(), failure).getMessage());
      unavailable(visit, "The identity provider cannot reach its store.");
    }
  }

  /** Opens the reply to other sites' scripts. True if this was a preflight, which needs no more. */
  private static boolean answersScripts(Visit visit) {
    HttpServletResponse response = visit.response();
    response.setHeader("Access-Control-Allow-Origin", "*");
    if (!visit.request().getMethod().equals("OPTIONS")) {
      return false;
    }
    response.setStatus(204);
    response.setHeader("Access-Control-Allow-Headers", "Authorization, Content-Type");
    response.setHeader("Access-Control-Max-Age", "3600");
    return true;
  }

  private static void unavailable(Visit visit, String why) throws IOException {
    String text = why + " Try again in a moment.";
    visit.response().setHeader("Retry-After", "5");
    if (Endpoints.FOR_PROGRAMS.contains(Endpoints.of(visit.request()))) {
      visit.json(503, Map.of("error", "temporarily_unavailable", "error_description", text));
    } else {
      visit.message(503, "Sign-in is unavailable", text);
    }
  }
}
