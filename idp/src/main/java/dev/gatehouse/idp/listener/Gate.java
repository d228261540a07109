package dev.gatehouse.idp.listener;

import com.google.common.util.concurrent.Striped;
import dev.gatehouse.config.ProviderLink;
import dev.gatehouse.config.Secrets;
import dev.gatehouse.idp.realm.Endpoints;
import dev.gatehouse.idp.realm.Responses;
import jakarta.servlet.Filter;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.ServletResponse;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.concurrent.locks.Lock;

/** The first filter: admits only the gateway, and only to the endpoints that we offer. */
public final class Gate implements Filter {
  private final String accessKey;
  private final Striped<Lock> codeLocks = Striped.lazyWeakLock(1024);

  public Gate(String accessKey) {
    this.accessKey = accessKey;
  }

  @Override
  public void doFilter(
      ServletRequest servletRequest, ServletResponse servletResponse, FilterChain chain)
      throws IOException, ServletException {
    HttpServletRequest request = (HttpServletRequest) servletRequest;
    HttpServletResponse response = (HttpServletResponse) servletResponse;
    if (!Secrets.same(accessKey, request.getHeader(ProviderLink.ACCESS_HEADER))) {
      response.setStatus(403);
      return;
    }
    String endpoint = Endpoints.of(request);
    if (!Endpoints.ALL.contains(endpoint)) {
      Responses.message(
          response, 404, "Page not found", "The identity provider has no page at this address.");
      return;
    }
    String code = endpoint.equals(Endpoints.TOKEN) ? request.getParameter("code") : null;
    if (code == null) {
      chain.doFilter(request, response);
      return;
    }
    // The library reads a code and marks it used in two steps, so two requests at once could both
    // redeem it.
    Lock lock = codeLocks.get(code);
    lock.lock();
    try {
      chain.doFilter(request, response);
    } finally {
      lock.unlock();
    }
  }
}
