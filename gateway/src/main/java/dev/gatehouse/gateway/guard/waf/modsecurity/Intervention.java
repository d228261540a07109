package dev.gatehouse.gateway.guard.waf.modsecurity;

/**
 * A rule's demand to end the request.
 *
 * @param location where it redirects to, or the empty string
 */
public record Intervention(int status, String location) {}
