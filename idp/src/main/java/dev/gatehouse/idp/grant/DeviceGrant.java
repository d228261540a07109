package dev.gatehouse.idp.grant;

import dev.gatehouse.config.idp.Client;
import dev.gatehouse.idp.core.IdpContext;
import dev.gatehouse.idp.core.OAuthErrors;
import dev.gatehouse.idp.core.SignInProof;
import dev.gatehouse.idp.token.Authorization;
import dev.gatehouse.idp.token.Devices;
import org.springframework.security.oauth2.core.OAuth2AuthenticationException;
import org.springframework.security.oauth2.core.OAuth2ErrorCodes;

/** A device's poll for its tokens. */
record DeviceGrant(IdpContext context, TokenIssuer issuer, Devices devices) implements Grant {

  @Override
  public TokenResponse redeem(TokenRequest request) {
    String code = request.required("device_code");
    Client client = request.client();
    Devices.Device device =
        devices
            .withCode(code)
            .filter(found -> found.clientId().equals(client.id()))
            .orElseThrow(DeviceGrant::unknown);
    if (!context.now().isBefore(device.expires())) {
      throw OAuthErrors.of("expired_token", "the device code has expired");
    }
    if (!device.answered()) {
      throw devices.poll(code)
          ? OAuthErrors.of("authorization_pending", "the person has not answered yet")
          : OAuthErrors.of("slow_down", "wait five seconds longer between polls");
    }
    if (!devices.take(code)) {
      throw unknown();
    }
    SignInProof proof = device.proof();
    if (proof == null) {
      throw OAuthErrors.of(OAuth2ErrorCodes.ACCESS_DENIED, "the person said no");
    }
    return issuer.start(client, Authorization.of(client, proof, null, device.scopes()), true);
  }

  private static OAuth2AuthenticationException unknown() {
    return OAuthErrors.invalidGrant(
        "the device code is unknown, used already, or not this client's");
  }
}
