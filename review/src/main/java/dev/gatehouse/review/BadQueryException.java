package dev.gatehouse.review;

/** A question about a policy cannot be understood. The message says why. */
public final class BadQueryException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  public BadQueryException(String message) {
    super(message, null, false, false);
  }
}
