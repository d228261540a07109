package dev.gatehouse.config.applications;

/** The headers in which an edge proxy describes the request that it asks about. */
public enum ForwardAuth {
  /** {@code X-Forwarded-Host}, {@code -Uri} and {@code -Method}, as Traefik and Caddy send them. */
  X_FORWARDED,
  /** {@code X-Original-URL} and {@code -Method}, as is usual with nginx. */
  X_ORIGINAL,
  /** The request's own host and method, and its path appended to ours. */
  ENVOY
}
