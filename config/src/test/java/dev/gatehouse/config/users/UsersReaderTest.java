package dev.gatehouse.config.users;

import static dev.gatehouse.config.ConfigurationFiles.BASE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.config.ConfigurationFiles;
import java.nio.file.Path;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class UsersReaderTest {
  private static final String PROVIDER = "idp: {issuer: 'https://login.test/oauth'}\n";

  @TempDir Path directory;

  private static String users(String... entries) {
    return PROVIDER
        + "users:\n"
        + Stream.of(entries)
            .map(entry -> "  - {password: \"${HASH}\", " + entry + "}\n")
            .collect(Collectors.joining());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          login: a, id: e-1    | login: b, id: E-1 | an id stands for one person
          login: a, id: b      | login: b          | give them an id of their own
          login: a, id: 'client:x' | login: b      | an id is one line
          login: jos\u00e9     | login: jose\u0301 | how an accent is encoded
          """)
  void twoEntriesCannotBeOnePerson(String one, String other, String error) {
    assertThat(new ConfigurationFiles(directory).errors(users(one, other)))
        .singleElement()
        .asString()
        .contains(error);
  }

  @Test
  void loginsThatOnlyShareACapitalAreTwoPeople() throws Exception {
    Users users =
        new ConfigurationFiles(directory)
            .load(users("login: aydin, id: e-1", "login: ayd\u0131n"))
            .users();
    assertThat(users.find("AYDIN").person().id()).isEqualTo("e-1");
    assertThat(users.find("Ayd\u0131n").person().id()).isEqualTo("ayd\u0131n");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "hunter2",
        "{noop}hunter2",
        "{bcrypt}hunter2",
        "$2y$31$hunter2hijklmnopqrstuuABCDEFGHIJKLMNOPQRSTUVWXYZ01234",
        "$argon2id$v=19$m=9999999,t=2,p=1$hunter2hunter2$hunter2hunter2hunter2hunter2"
      })
  void aPasswordThatIsNoUsableHashIsRefusedAndNotShown(String password) {
    assertThat(new ConfigurationFiles(directory).errors(BASE.replace("${HASH}", password)))
        .singleElement()
        .asString()
        .startsWith("2:30:")
        .contains("hash-password")
        .doesNotContain("hunter2");
  }

  @Test
  void loginsMustDifferInMoreThanCase() {
    String text = BASE.replace("roles:", "  - {login: ALICE, password: \"${HASH}\"}\nroles:");
    assertThat(new ConfigurationFiles(directory).errors(text))
        .singleElement()
        .asString()
        .startsWith("3:13:")
        .contains("line 2");
  }
}
