package dev.gatehouse.gateway.authenticate.signin;

import java.time.Instant;

/**
 * A sign-in that has begun.
 *
 * @param returnTo a path and query on the origin where it began, or a URL that has been checked
 * @param secondFactor whether it must include one
 */
record PendingSignIn(
    String nonce, String verifier, String returnTo, boolean secondFactor, Instant began) {
  @Override
  public String toString() {
    return "a pending sign-in";
  }
}
