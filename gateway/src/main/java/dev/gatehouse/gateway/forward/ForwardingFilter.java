package dev.gatehouse.gateway.forward;

import org.springframework.cloud.gateway.filter.GatewayFilterChain;
import org.springframework.cloud.gateway.filter.GlobalFilter;
import org.springframework.core.Ordered;
import org.springframework.web.server.ServerWebExchange;
import reactor.core.publisher.Mono;

/**
 * The last filter of every route: sends the request, and completes when the answer's head is in.
 */
final class ForwardingFilter implements GlobalFilter, Ordered {
  @Override
  public int getOrder() {
    return LOWEST_PRECEDENCE;
  }

  @Override
  public Mono<Void> filter(ServerWebExchange web, GatewayFilterChain chain) {
    BackendCall call = BackendCall.of(web);
    return new UpstreamAttempts(call, call.backendRequest(web)).start();
  }
}
