package dev.gatehouse.config.applications.ratelimit;

import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * Lets {@code requests} through at once, and makes room for as many more in each {@code per}.
 *
 * @param subcomponent the one that it is for, or null for the whole application
 */
public record RateLimit(@Nullable String subcomponent, int requests, Duration per, By by) {
  /** Whose requests are counted together. */
  public enum By {
    /** A person's, or else an address's. */
    USER,
    /** An OAuth client's, or else as for {@link #USER}. */
    CLIENT,
    ADDRESS
  }
}
