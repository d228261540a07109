package dev.gatehouse.pages;

import org.jspecify.annotations.Nullable;

/**
 * Asks for a second factor.
 *
 * @param mailAddress where a code can be sent, or empty
 */
public record SecondFactorForm(
    Form form,
    String login,
    Feedback feedback,
    boolean authenticatorApp,
    String mailAddress,
    @Nullable PasskeyPrompt passkey,
    String signOutUrl)
    implements View {}
