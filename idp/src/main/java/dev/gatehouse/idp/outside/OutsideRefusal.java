package dev.gatehouse.idp.outside;

/** An outside account cannot be used. The message is a sentence for the person. */
final class OutsideRefusal extends RuntimeException {
  private static final long serialVersionUID = 1L;

  private final String reason;

  OutsideRefusal(String reason, String message) {
    super(message, null, false, false);
    this.reason = reason;
  }

  /** For the audit log. */
  String reason() {
    return reason;
  }
}
