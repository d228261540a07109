package dev.gatehouse.policy.path;

/**
 * A host, path or query that Gatehouse refuses. The message names the cause and quotes no input.
 */
public final class BadTargetException extends Exception {
  private static final long serialVersionUID = 1L;

  BadTargetException(String cause) {
    super(cause, null, false, false);
  }
}
