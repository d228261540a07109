package dev.gatehouse.pages;

/** Sets a password. A change asks for the current one; an invitation does not. */
public record PasswordForm(Form form, String login, boolean change, int shortest, Feedback feedback)
    implements View {}
