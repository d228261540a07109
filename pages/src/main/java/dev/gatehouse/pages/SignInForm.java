package dev.gatehouse.pages;

/**
 * The sign-in page.
 *
 * @param destination the host that the person is on their way to
 * @param error why the last attempt failed, or empty
 */
public record SignInForm(
    String action, String csrfToken, String destination, String username, String error) {}
