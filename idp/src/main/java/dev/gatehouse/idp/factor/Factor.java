package dev.gatehouse.idp.factor;

import java.time.Instant;

/**
 * One of a person's second factors.
 *
 * @param content what its kind needs to check it
 * @param counter the last step or signature count that was accepted
 */
public record Factor(
    String id, Kind kind, String label, String content, long counter, Instant created) {

  /** The names are stored. */
  public enum Kind {
    TOTP,
    PASSKEY,
    MAIL
  }
}
