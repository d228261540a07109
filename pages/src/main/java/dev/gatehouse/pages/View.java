package dev.gatehouse.pages;

import org.jspecify.annotations.Nullable;

/** What a page shows. Its template has the name of its record, starting in lower case. */
public interface View {
  /** The passkey that the page can make or use, which is all that any page needs a script for. */
  default @Nullable PasskeyPrompt passkey() {
    return null;
  }
}
