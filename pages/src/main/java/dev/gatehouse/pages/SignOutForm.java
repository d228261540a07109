package dev.gatehouse.pages;

/** Asks whether to sign out, when the request does not prove that the person wanted it. */
public record SignOutForm(Form form, String login, boolean everywhere) implements View {}
