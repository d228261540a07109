package dev.gatehouse.pages;

import org.jspecify.annotations.Nullable;

/**
 * Offers the second factors that a person can add.
 *
 * @param mailAddress where codes would go, or empty if they cannot
 * @param mailSent whether to ask for the code that was sent there
 */
public record EnrolForm(
    Form form,
    String login,
    Feedback feedback,
    Authenticator authenticator,
    @Nullable PasskeyPrompt passkey,
    String mailAddress,
    boolean mailSent)
    implements View {

  /** A new TOTP secret: as a picture's address, for typing, and sealed for the way back. */
  public record Authenticator(String qrCode, String secret, String sealed) {}
}
