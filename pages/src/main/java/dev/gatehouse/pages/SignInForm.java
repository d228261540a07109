package dev.gatehouse.pages;

import java.util.List;

/**
 * The sign-in page.
 *
 * @param destination where the person is on their way to
 * @param error why the last attempt failed, or empty
 * @param upstreams other providers to sign in with
 */
public record SignInForm(
    Form form, String destination, String username, String error, List<Message.Link> upstreams)
    implements View {}
