package dev.gatehouse.policy;

/** A piece of policy that cannot be compiled. The message is written for the admin who typed it. */
public final class InvalidRuleException extends Exception {
  private static final long serialVersionUID = 1L;

  public InvalidRuleException(String message) {
    super(message);
  }
}
