package dev.gatehouse.cli.options;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gatehouse.config.problems.StartupException;
import dev.gatehouse.config.users.User;
import dev.gatehouse.policy.facts.Person;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import picocli.CommandLine;

class PersonOptionsTest {
  private static User changed(User old, String... options) throws Exception {
    return CommandLine.populateCommand(new PersonOptions(), options).change(old.login()).apply(old);
  }

  private static User ann() throws Exception {
    return changed(
        User.blank("ann", Set.of()),
        "--first-name=Ann",
        "--last-name=Lee",
        "--email=ann@a.test",
        "--groups=sales, staff,",
        "--attribute=site=Oslo",
        "--attribute=title=Rep");
  }

  @Test
  void theOptionsDescribeAPerson() throws Exception {
    Person person = ann().person();
    assertThat(person.name()).isEqualTo("Ann Lee");
    assertThat(person.email()).isEqualTo("ann@a.test");
    assertThat(person.groups()).containsExactly("sales", "staff");
    assertThat(person.attributes()).isEqualTo(Map.of("site", "Oslo", "title", "Rep"));
  }

  @Test
  void oneThatIsLeftOutChangesNothing() throws Exception {
    assertThat(changed(ann())).usingRecursiveComparison().isEqualTo(ann());
  }

  @Test
  void anEmptyOneClearsItsValue() throws Exception {
    Person person = changed(ann(), "--email=", "--groups=", "--attribute=site=").person();
    assertThat(person.email()).isEmpty();
    assertThat(person.groups()).isEmpty();
    assertThat(person.attributes()).containsOnlyKeys("title");
  }

  @Test
  void theWholeNameFollowsItsPartsUnlessItIsGiven() throws Exception {
    assertThat(changed(ann(), "--last-name=Ek").person().name()).isEqualTo("Ann Ek");
    assertThat(changed(ann(), "--last-name=Ek", "--name=Dr Ek").person().name()).isEqualTo("Dr Ek");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          --email=ann                 | one address
          --email=a@a.test,b@a.test   | one address
          --name=Ann~Lee              | one line
          --groups=a~b                | one line
          --attribute=a~b=c           | one line
          --attribute=a=b~c           | one line
          --first-name=Zo\ufffd       | LANG=C.UTF-8
          --certificate=absent.pem    | there is no such file
          """)
  void aBadValueIsRefused(String option, String cause) {
    assertThatThrownBy(() -> changed(ann(), option.replace('~', '\n')))
        .isInstanceOf(StartupException.class)
        .hasMessageContaining(cause);
  }

  @Test
  void aValueHasAtMost1024Characters() throws Exception {
    assertThat(changed(ann(), "--name=" + "x".repeat(1024)).person().name()).hasSize(1024);
    assertThatThrownBy(() -> changed(ann(), "--name=" + "x".repeat(1025)))
        .hasMessageContaining("up to 1024");
  }
}
