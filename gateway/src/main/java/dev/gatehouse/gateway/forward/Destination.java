package dev.gatehouse.gateway.forward;

import dev.gatehouse.config.Route;
import java.time.Duration;
import reactor.netty.http.client.HttpClient;

/**
 * A route, ready to forward to.
 *
 * @param chain the route as Spring Cloud Gateway knows it
 * @param isProvider whether the backend is the embedded provider, which may set its cookies
 */
record Destination(
    Route route,
    org.springframework.cloud.gateway.route.Route chain,
    HttpClient client,
    boolean preserveHost,
    Duration responseTimeout,
    boolean isProvider) {}
