package dev.gatehouse.idp.listener;

import dev.gatehouse.idp.core.Endpoints;
import dev.gatehouse.idp.core.IdpContext;
import dev.gatehouse.idp.core.PageExchange;
import dev.gatehouse.idp.session.BrowserSessions;
import dev.gatehouse.idp.session.ProviderSession;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletRequestWrapper;
import jakarta.servlet.http.HttpServletResponse;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.security.web.csrf.CsrfToken;
import org.springframework.security.web.csrf.CsrfTokenRequestHandler;
import org.springframework.security.web.csrf.XorCsrfTokenRequestAttributeHandler;

/** Has the library's CSRF filter hand out and accept {@link FormTokens}. */
public final class FormTokenHandler implements CsrfTokenRequestHandler {
  /** It masks the token anew for each page, so that compression gives nothing away. */
  private final CsrfTokenRequestHandler library = new XorCsrfTokenRequestAttributeHandler();

  private final FormTokens tokens;
  private final BrowserSessions browsers;

  public FormTokenHandler(IdpContext context, BrowserSessions browsers) {
    this.tokens = new FormTokens(text -> context.store().cipher().digest(text));
    this.browsers = browsers;
  }

  @Override
  public void handle(
      HttpServletRequest request, HttpServletResponse response, Supplier<CsrfToken> token) {
    library.handle(request, response, token);
    CsrfToken masked = (CsrfToken) request.getAttribute(CsrfToken.class.getName());
    PageExchange.of(request)
        .offerCsrfToken(
            () -> tokens.bind(masked.getToken(), Endpoints.of(request), sessionId(request)));
  }

  @Override
  public @Nullable String resolveCsrfTokenValue(HttpServletRequest request, CsrfToken token) {
    String sent = PageExchange.of(request).parameter(token.getParameterName());
    return tokens
        .unbind(sent, Endpoints.of(request), sessionId(request))
        .map(masked -> library.resolveCsrfTokenValue(carrying(request, masked), token))
        .orElse(null);
  }

  /** The library looks for the token in a header first. */
  private static HttpServletRequest carrying(HttpServletRequest request, String token) {
    return new HttpServletRequestWrapper(request) {
      @Override
      public String getHeader(String name) {
        return token;
      }
    };
  }

  private @Nullable String sessionId(HttpServletRequest request) {
    return browsers.session(PageExchange.of(request)).map(ProviderSession::id).orElse(null);
  }
}
