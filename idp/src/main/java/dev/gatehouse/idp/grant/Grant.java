package dev.gatehouse.idp.grant;

/** One grant type. It throws an OAuth error to refuse. */
interface Grant {
  TokenResponse redeem(TokenRequest request);
}
