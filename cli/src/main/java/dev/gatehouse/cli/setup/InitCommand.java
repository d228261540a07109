package dev.gatehouse.cli.setup;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.google.common.io.Resources;
import dev.gatehouse.cli.options.PersonOptions;
import dev.gatehouse.cli.terminal.ExitCodes;
import dev.gatehouse.cli.terminal.JsonOutput;
import dev.gatehouse.cli.terminal.Prompt;
import dev.gatehouse.config.keys.Secrets;
import dev.gatehouse.config.problems.FileErrors;
import dev.gatehouse.config.problems.StartupException;
import dev.gatehouse.config.users.User;
import dev.gatehouse.config.values.Origin;
import dev.gatehouse.config.values.Url;
import dev.gatehouse.config.yaml.Value;
import dev.gatehouse.idp.password.Passwords;
import dev.gatehouse.policy.InvalidRuleException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "init",
    description = "Write a first configuration file. At a terminal, it asks for what is not given.")
public final class InitCommand implements Callable<Integer> {
  @Mixin private final JsonOutput output = new JsonOutput();

  @Option(
      names = {"-c", "--config"},
      paramLabel = "FILE",
      description = "The file to write (default: ${DEFAULT-VALUE}).")
  private Path file = Path.of("gatehouse.yaml");

  @Option(
      names = "--url",
      paramLabel = "URL",
      description = "The address that people type (default: http://localhost:8080).")
  private @Nullable String url;

  @Option(
      names = "--sign-in-url",
      paramLabel = "URL",
      description =
          "The address of the sign-in pages (default: the host \"login\" beside that of --url).")
  private @Nullable String signInUrl;

  @Option(
      names = "--upstream",
      paramLabel = "URL",
      description = "Your application (default: http://127.0.0.1:3000).")
  private @Nullable String upstream;

  @Option(
      names = "--user",
      paramLabel = "LOGIN",
      description = "The first user, an admin (default: admin).")
  private @Nullable String user;

  @Option(
      names = "--password",
      description = "Read their password from standard input, instead of making one up.")
  private boolean readsPassword;

  /** The JSON form. {@code password} is null unless it was made up. */
  record Result(String file, String url, String issuer, String user, @Nullable String password) {}

  @Override
  public Integer call() throws IOException, InterruptedException {
    if (Files.exists(file, LinkOption.NOFOLLOW_LINKS)) {
      throw new StartupException(file + " exists already; move it, or name another with -c", null);
    }
    boolean asks = Prompt.isPossible() && (url == null || upstream == null || user == null);
    Origin site =
        answer(
            url,
            asks,
            "--url",
            "The address that people type",
            "http://localhost:8080",
            Origin::parse);
    Origin signIn =
        answer(
            signInUrl,
            asks,
            "--sign-in-url",
            "The address of the sign-in pages, on a host of their own",
            site.forSignIn().orElse(site).toString(),
            Origin::parse);
    String issuer = signIn + "/oauth";
    Url backend =
        answer(
            upstream,
            asks,
            "--upstream",
            "Your application's address",
            "http://127.0.0.1:3000",
            Url::parse);
    String login =
        answer(user, asks, "--user", "The first user's login", "admin", User::checkedLogin);
    String madeUp = asks || readsPassword ? null : Secrets.token().substring(0, 20);
    String hash =
        madeUp == null ? PersonOptions.newPassword(login).value() : Passwords.hash(madeUp);
    write(
        Map.of(
            "LISTEN",
            listen(site, backend.origin()),
            "URL",
            site.toString(),
            "ISSUER",
            issuer,
            "UPSTREAM",
            backend.toString(),
            "USER",
            login,
            "HASH",
            hash));
    output.print(
        new Result(file.toString(), site.toString(), issuer, login, madeUp),
        () ->
            "Wrote "
                + file
                + ". "
                + aboutSignIn(site, signIn)
                + "\nRun `gatehouse serve -c "
                + file
                + "`, open "
                + site
                + ", and sign in as "
                + login
                + (madeUp == null
                    ? "."
                    : " with this password, which is not shown again:\n" + madeUp));
    return ExitCodes.FINE;
  }

  private static String aboutSignIn(Origin site, Origin signIn) {
    if (signIn.authority().equals(site.authority())) {
      return "The sign-in pages share the application's host, where its scripts could catch"
          + " passwords. Once they can have a name of their own, put it in idp.issuer.";
    }
    return "People sign in at "
        + signIn
        + (signIn.host().endsWith(".localhost")
            ? "."
            : ", so that name must lead to Gatehouse too"
                + (signIn.secure() ? ", and be in a certificate." : "."));
  }

  private static <T> T answer(
      @Nullable String given,
      boolean asks,
      String option,
      String question,
      String usual,
      Value.Parser<T> parser)
      throws IOException {
    while (true) {
      boolean asking = given == null && asks;
      String text =
          asking ? Prompt.line(question + " [" + usual + "]: ") : requireNonNullElse(given, usual);
      try {
        return parser.parse(asking && text.isEmpty() ? usual : text);
      } catch (InvalidRuleException e) {
        if (!asking) {
          throw new StartupException("bad " + option + ": " + e.getMessage(), e);
        }
        System.err.println("That will not do: " + e.getMessage());
      }
    }
  }

  private static String listen(Origin site, Origin backend) {
    Predicate<Origin> isLocal = origin -> origin.host().matches("localhost|127\\.0\\.0\\.1");
    int port = site.secure() || site.hasDefaultPort() ? 8080 : site.port();
    if (port == 9090 || (isLocal.test(backend) && backend.port() == port)) {
      throw new StartupException(
          "Gatehouse would listen on port "
              + port
              + ", which its metrics or the upstream have; put another in --url",
          null);
    }
    return (isLocal.test(site) ? "127.0.0.1:" : "0.0.0.0:") + port;
  }

  private void write(Map<String, String> values) throws IOException {
    String text =
        Pattern.compile("@([A-Z]+)@")
            .matcher(
                Resources.toString(Resources.getResource(InitCommand.class, "init.yaml"), UTF_8))
            .replaceAll(
                blank ->
                    Matcher.quoteReplacement(
                        "'"
                            + requireNonNull(values.get(blank.group(1)))
                                .replace("'", "''")
                                .replace("${", "$${")
                            + "'"));
    try {
      Files.writeString(Files.createFile(file), text);
    } catch (IOException e) {
      throw new StartupException("cannot write " + file + ": " + FileErrors.describe(e), e);
    }
  }
}
