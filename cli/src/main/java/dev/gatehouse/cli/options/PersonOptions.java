package dev.gatehouse.cli.options;

import static java.util.Objects.requireNonNullElse;

import com.google.common.base.CharMatcher;
import com.google.common.io.ByteStreams;
import dev.gatehouse.cli.terminal.Prompt;
import dev.gatehouse.config.keys.PasswordHash;
import dev.gatehouse.config.problems.FileErrors;
import dev.gatehouse.config.problems.StartupException;
import dev.gatehouse.config.users.User;
import dev.gatehouse.idp.password.NewPasswords;
import dev.gatehouse.idp.password.Passwords;
import dev.gatehouse.policy.facts.Person;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/**
 * The options that describe a person. One that is left out changes nothing; an empty one clears its
 * value.
 */
public final class PersonOptions {
  private static final int MOST_CERTIFICATE_BYTES = 1 << 20;

  @Option(names = "--name", paramLabel = "TEXT", description = "The whole name.")
  private @Nullable String name;

  @Option(names = "--first-name", paramLabel = "TEXT", description = "The first name.")
  private @Nullable String firstName;

  @Option(names = "--last-name", paramLabel = "TEXT", description = "The last name.")
  private @Nullable String lastName;

  @Option(names = "--email", paramLabel = "ADDRESS", description = "It counts as verified.")
  private @Nullable String email;

  @Option(
      names = "--groups",
      paramLabel = "GROUP",
      split = ",",
      description = "All of their groups.")
  private @Nullable List<String> groups;

  @Option(names = "--attribute", paramLabel = "NAME=VALUE", description = "Can be repeated.")
  private Map<String, String> attributes = new LinkedHashMap<>();

  @Option(
      names = "--certificate",
      paramLabel = "FILE",
      description = "One whose key signs assertions for them. Can be repeated.")
  private @Nullable List<String> certificates;

  @Option(
      names = "--password",
      description = "Read a password from a prompt or from standard input.")
  private boolean password;

  /** Checks the options and reads what they point to, once. Throws {@link StartupException}. */
  public UnaryOperator<User> change(String login) throws IOException, InterruptedException {
    Stream.of(
            Stream.of(name, firstName, lastName, email),
            requireNonNullElse(groups, List.<String>of()).stream(),
            attributes.keySet().stream(),
            attributes.values().stream())
        .flatMap(texts -> texts)
        .filter(Objects::nonNull)
        .forEach(
            text ->
                require(
                    text.length() <= 1_024
                        && CharMatcher.javaIsoControl()
                            .or(CharMatcher.is('\ufffd'))
                            .matchesNoneOf(text),
                    "a value must be one line of up to 1024 characters; for those beyond ASCII, set LANG=C.UTF-8"));
    require(
        email == null || email.matches("|[^\\s@<>,;]+@[^\\s@<>,;]+"),
        "--email must be one address, like alice@example.com");
    List<X509Certificate> read =
        certificates == null
            ? null
            : certificates.stream()
                .filter(file -> !file.isEmpty())
                .map(PersonOptions::certificate)
                .toList();
    PasswordHash hash = password ? newPassword(login) : null;
    return old -> {
      String first = requireNonNullElse(firstName, old.firstName());
      String last = requireNonNullElse(lastName, old.lastName());
      User changed =
          old.withProfile(person(old.person(), first, last), first, last)
              .withCertificates(requireNonNullElse(read, old.certificates()));
      return hash == null ? changed : changed.withPassword(hash);
    };
  }

  private Person person(Person old, String first, String last) {
    Map<String, Object> merged = new LinkedHashMap<>(old.attributes());
    merged.putAll(attributes);
    merged.values().removeIf(""::equals);
    return new Person(
        old.login(),
        User.fullName(
            requireNonNullElse(name, firstName == null && lastName == null ? old.name() : ""),
            first,
            last),
        requireNonNullElse(email, old.email()),
        groups == null
            ? old.groups()
            : groups.stream().map(String::strip).filter(group -> !group.isEmpty()).toList(),
        merged,
        Map.of());
  }

  public static PasswordHash newPassword(String login) throws IOException, InterruptedException {
    String typed =
        Prompt.newPassword()
            .orElseThrow(() -> new StartupException("the two passwords differ", null));
    require(Prompt.isOneLine(typed), "give a password of one line, in UTF-8");
    NewPasswords.fault(typed, login).ifPresent(fault -> require(false, fault));
    return new PasswordHash(Passwords.hash(typed));
  }

  private static X509Certificate certificate(String file) {
    try (InputStream in =
        ByteStreams.limit(Files.newInputStream(Path.of(file)), MOST_CERTIFICATE_BYTES)) {
      return (X509Certificate) CertificateFactory.getInstance("X.509").generateCertificate(in);
    } catch (IOException e) {
      throw new StartupException("cannot read " + file + ": " + FileErrors.describe(e), e);
    } catch (java.security.cert.CertificateException e) {
      throw new StartupException(file + " does not start with a certificate in PEM or DER", e);
    }
  }

  private static void require(boolean condition, String rule) {
    if (!condition) {
      throw new StartupException(rule, null);
    }
  }
}
