package dev.gatehouse.config.server;

import dev.gatehouse.config.keys.Credential;
import dev.gatehouse.config.values.ListenAddress;
import java.util.List;

/**
 * The https listener. With {@code redirect}, plain requests for https applications are sent to it.
 */
public record Tls(ListenAddress listen, List<Credential> certificates, boolean redirect) {}
