package dev.gatehouse.cli.setup;

import dev.gatehouse.cli.terminal.ExitCodes;
import dev.gatehouse.cli.terminal.Prompt;
import dev.gatehouse.idp.password.Passwords;
import java.io.IOException;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;

@Command(
    name = "hash-password",
    description = "Print the hash of a password, read from a prompt or from standard input.")
public final class HashPasswordCommand implements Callable<Integer> {

  @Override
  public Integer call() throws IOException, InterruptedException {
    String password = Prompt.newPassword().orElse(null);
    if (password == null) {
      System.err.println("gatehouse: the two passwords differ");
      return ExitCodes.NEGATIVE;
    }
    if (!Prompt.isOneLine(password)) {
      System.err.println(
          "gatehouse: give a password of one line, in UTF-8, with 1 to "
              + Prompt.MAX_BYTES
              + " bytes");
      return ExitCodes.BAD_INPUT;
    }
    System.out.println(Passwords.hash(password));
    return ExitCodes.FINE;
  }
}
