package dev.gatehouse.gateway.forward;

import dev.gatehouse.config.Application;
import dev.gatehouse.config.Route;
import dev.gatehouse.gateway.upstream.Balancer;
import org.jspecify.annotations.Nullable;

/**
 * A route, ready to forward to.
 *
 * @param chain the route as Spring Cloud Gateway knows it
 * @param application null for the embedded provider
 */
record Destination(
    Route route,
    org.springframework.cloud.gateway.route.Route chain,
    Balancer upstreams,
    @Nullable Application application) {}
