package dev.gatehouse.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.InputStream;
import java.io.PrintStream;
import java.util.function.IntSupplier;
import java.util.stream.Stream;

/** What a command has printed and exited with, when run in this process. */
public record Run(int exitCode, String out, String err) {
  /** A password hash of the right form, for files whose users never sign in. */
  public static final String HASH = "$2y$04$abcdefghijklmnopqrstuuABCDEFGHIJKLMNOPQRSTUVWXYZ01234";

  /** Runs {@code gatehouse} with these arguments, which may be paths. */
  public static Run gatehouse(Object... arguments) {
    return withInput("", arguments);
  }

  public static Run withInput(String input, Object... arguments) {
    String[] texts = Stream.of(arguments).map(Object::toString).toArray(String[]::new);
    InputStream in = System.in;
    System.setIn(new ByteArrayInputStream(input.getBytes(UTF_8)));
    try {
      return of(() -> Main.commandLine(texts).execute(texts));
    } finally {
      System.setIn(in);
    }
  }

  /** Runs a part of a command that gives the exit code. */
  public static Run of(IntSupplier work) {
    PrintStream standardOut = System.out;
    PrintStream standardErr = System.err;
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    ByteArrayOutputStream err = new ByteArrayOutputStream();
    System.setOut(new PrintStream(out, true, UTF_8));
    System.setErr(new PrintStream(err, true, UTF_8));
    try {
      return new Run(work.getAsInt(), out.toString(UTF_8).strip(), err.toString(UTF_8).strip());
    } finally {
      System.setOut(standardOut);
      System.setErr(standardErr);
    }
  }
}
