package dev.gatehouse.config.applications.cors;

import java.time.Duration;
import java.util.List;
import java.util.Set;

/**
 * Which other sites' scripts may call an application.
 *
 * @param origins as browsers send them, or just {@code *}
 * @param methods empty to allow whichever a preflight asks for
 * @param headers empty to allow whichever a preflight asks for
 */
public record Cors(
    Set<String> origins,
    List<String> methods,
    List<String> headers,
    List<String> exposeHeaders,
    boolean credentials,
    Duration maxAge) {}
