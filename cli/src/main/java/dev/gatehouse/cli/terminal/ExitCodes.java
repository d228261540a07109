package dev.gatehouse.cli.terminal;

/** What every command exits with. Scripts rely on these. */
public final class ExitCodes {
  public static final int FINE = 0;
  public static final int NEGATIVE = 1;
  public static final int BAD_INPUT = 2;

  private ExitCodes() {}
}
