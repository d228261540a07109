package dev.gatehouse.idp.outside;

import dev.gatehouse.config.idp.OutsideProvider;

/** An outside account cannot be used. The message is a sentence for the person. */
final class OutsideRefusal extends RuntimeException {
  private static final long serialVersionUID = 1L;

  private final String reason;

  OutsideRefusal(String reason, String message) {
    super(message, null, false, false);
    this.reason = reason;
  }

  static OutsideRefusal stale() {
    return new OutsideRefusal(
        "stale_sign_in", "This link was used already, is too old, or began in another browser.");
  }

  static OutsideRefusal unavailable(OutsideProvider provider) {
    return new OutsideRefusal(
        "upstream_unavailable",
        provider.label()
            + " cannot be used right now. An administrator finds the cause in the log.");
  }

  /** For the audit log. */
  String reason() {
    return reason;
  }
}
