package dev.gatehouse.cli.terminal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.google.common.base.CharMatcher;
import java.io.ByteArrayOutputStream;
import java.io.Console;
import java.io.File;
import java.io.IOException;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Asks for a secret without showing it. The JDK's console exists only while standard output is a
 * terminal too, which it is not in {@code HASH=$(gatehouse hash-password)}; so stty is tried first.
 */
public final class Prompt {
  public static final int MAX_BYTES = 1024;

  private Prompt() {}

  /**
   * From a terminal, where it is typed twice, or else from standard input. Empty if the two differ.
   */
  public static Optional<String> newPassword() throws IOException, InterruptedException {
    if (!isPossible()) {
      String text = new String(System.in.readNBytes(MAX_BYTES + 8), UTF_8);
      return Optional.of(
          CharMatcher.anyOf("\r\n")
              .trimTrailingFrom(CharMatcher.is('\ufeff').trimLeadingFrom(text)));
    }
    String password = secret("Password: ");
    return password.isEmpty() || password.equals(secret("Again: "))
        ? Optional.of(password)
        : Optional.empty();
  }

  public static boolean isOneLine(String password) {
    return !password.isEmpty()
        && password.getBytes(UTF_8).length <= MAX_BYTES
        && CharMatcher.javaIsoControl().or(CharMatcher.is('\ufffd')).matchesNoneOf(password);
  }

  public static String line(String question) throws IOException {
    System.err.print(question);
    return readLine().strip();
  }

  private static String readLine() throws IOException {
    ByteArrayOutputStream line = new ByteArrayOutputStream();
    for (int b = System.in.read(); b >= 0 && b != '\n'; b = System.in.read()) {
      line.write(b);
    }
    return line.toString(UTF_8);
  }

  public static boolean isPossible() throws InterruptedException {
    return stty("-g") || (File.separatorChar == '\\' && console() != null);
  }

  private static String secret(String question) throws IOException, InterruptedException {
    if (!stty("-echo")) {
      return new String(
          requireNonNullElse(requireNonNull(console()).readPassword(question), new char[0]));
    }
    Thread restore = new Thread(Prompt::restoreEcho);
    Runtime.getRuntime().addShutdownHook(restore);
    System.err.print(question);
    String line = readLine();
    System.err.println();
    restoreEcho();
    Runtime.getRuntime().removeShutdownHook(restore);
    return line;
  }

  private static @Nullable Console console() {
    return System.console();
  }

  private static void restoreEcho() {
    try {
      stty("echo");
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  /** Runs stty on standard input; false if that is no terminal or there is no stty. */
  private static boolean stty(String setting) throws InterruptedException {
    try {
      return new ProcessBuilder("stty", setting)
              .redirectInput(ProcessBuilder.Redirect.INHERIT)
              .redirectOutput(ProcessBuilder.Redirect.DISCARD)
              .redirectError(ProcessBuilder.Redirect.DISCARD)
              .start()
              .waitFor()
          == 0;
    } catch (IOException noStty) {
      return false;
    }
  }
}
