package dev.gatehouse.pages;

import java.util.List;

/**
 * A person's own page.
 *
 * @param passwordUrl empty if the password cannot be changed here
 */
public record AccountView(
    Form form,
    String login,
    Feedback feedback,
    String passwordUrl,
    String enrolUrl,
    String signOutUrl,
    List<Item> factors,
    long recoveryCodes,
    List<Item> sessions,
    List<Item> applications,
    List<Item> links)
    implements View {

  /**
   * A line of a list. Its button, unless the label is empty, sends {@code action} with {@code id}.
   */
  public record Item(String title, String detail, String button, String action, String id) {}
}
