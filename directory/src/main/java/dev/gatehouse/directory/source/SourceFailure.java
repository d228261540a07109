package dev.gatehouse.directory.source;

/** A source cannot be read as a whole, or written. The message says why, and holds no secret. */
public final class SourceFailure extends RuntimeException {
  private static final long serialVersionUID = 1L;

  public SourceFailure(String message) {
    super(message, null, false, false);
  }
}
