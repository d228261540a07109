package dev.gatehouse.pages;

import java.util.List;
import java.util.Map;

/**
 * A page that tells the visitor what happened and what they can do.
 *
 * @param status the HTTP status, shown if it is an error
 * @param facts labelled values to pass on to an administrator
 * @param links the first is shown as the main action
 */
public record Message(
    int status, String title, String text, Map<String, String> facts, List<Link> links)
    implements View {

  /** Somewhere to go next. */
  public record Link(String label, String href) {}
}
