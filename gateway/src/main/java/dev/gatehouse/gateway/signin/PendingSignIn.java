package dev.gatehouse.gateway.signin;

/**
 * A sign-in that has begun.
 *
 * @param returnTo a path and query on the origin where it began
 */
record PendingSignIn(String nonce, String verifier, String returnTo) {
  @Override
  public String toString() {
    return "a pending sign-in";
  }
}
