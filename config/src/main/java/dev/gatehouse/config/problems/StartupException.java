package dev.gatehouse.config.problems;

import org.jspecify.annotations.Nullable;

/**
 * A valid configuration that this machine cannot serve. The message is one line for the operator.
 */
public final class StartupException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  public StartupException(String message, @Nullable Throwable cause) {
    super(message, cause);
  }
}
