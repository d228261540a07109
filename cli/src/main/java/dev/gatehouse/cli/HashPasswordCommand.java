package dev.gatehouse.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.CharMatcher;
import dev.gatehouse.idp.password.Passwords;
import java.io.IOException;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;

@Command(
    name = "hash-password",
    description = "Print the hash of a password, read from a prompt or from standard input.")
final class HashPasswordCommand implements Callable<Integer> {
  private static final int MAX_BYTES = 1024;

  @Override
  public Integer call() throws IOException, InterruptedException {
    String password;
    if (Prompt.isPossible()) {
      password = Prompt.secret("Password: ");
      if (!password.isEmpty() && !password.equals(Prompt.secret("Again: "))) {
        System.err.println("gatehouse: the two passwords differ");
        return Main.NEGATIVE;
      }
    } else {
      password = fromStandardInput();
    }
    if (password.isEmpty()
        || password.getBytes(UTF_8).length > MAX_BYTES
        || CharMatcher.javaIsoControl().or(CharMatcher.is('\ufffd')).matchesAnyOf(password)) {
      System.err.println(
          "gatehouse: give a password of one line, in UTF-8, with 1 to " + MAX_BYTES + " bytes");
      return Main.BAD_INPUT;
    }
    System.out.println(Passwords.hash(password));
    return Main.FINE;
  }

  private static String fromStandardInput() throws IOException {
    String text = new String(System.in.readNBytes(MAX_BYTES + 8), UTF_8);
    return CharMatcher.anyOf("\r\n")
        .trimTrailingFrom(CharMatcher.is('\ufeff').trimLeadingFrom(text));
  }
}
