package dev.gatehouse.pages;

/** How the last action went. The text is empty if there was none. */
public record Feedback(String text, boolean failed) {
  public static final Feedback NONE = new Feedback("", false);

  public static Feedback error(String text) {
    return new Feedback(text, !text.isEmpty());
  }

  public static Feedback notice(String text) {
    return new Feedback(text, false);
  }
}
