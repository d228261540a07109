package dev.gatehouse.idp;

import dev.gatehouse.idp.listener.GatewayOnlyFilter;
import dev.gatehouse.idp.listener.PageRouter;
import dev.gatehouse.idp.oauth.AuthorizationServer;
import jakarta.servlet.Filter;
import java.util.List;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;

/** The way of a request: the gateway's key, then the library's endpoints, then our pages. */
final class RequestFilters implements AutoCloseable {
  private final AnnotationConfigApplicationContext library =
      new AnnotationConfigApplicationContext();
  private final List<Filter> inOrder;

  RequestFilters(
      GatewayOnlyFilter gatewayOnly, AuthorizationServer.Extensions extensions, PageRouter router) {
    library.registerBean(AuthorizationServer.Extensions.class, () -> extensions);
    library.register(AuthorizationServer.class);
    library.refresh();
    this.inOrder =
        List.of(gatewayOnly, library.getBean("springSecurityFilterChain", Filter.class), router);
  }

  List<Filter> inOrder() {
    return inOrder;
  }

  @Override
  public void close() {
    library.close();
  }
}
