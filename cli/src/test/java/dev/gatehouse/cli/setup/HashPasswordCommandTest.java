package dev.gatehouse.cli.setup;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.cli.Run;
import dev.gatehouse.cli.terminal.Prompt;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class HashPasswordCommandTest {
  @BeforeEach
  void needsNoTerminal() throws Exception {
    Assumptions.assumeFalse(Prompt.isPossible(), "it would ask at this terminal");
  }

  @ParameterizedTest
  @ValueSource(strings = {"\n", "one\ntwo\n"})
  void aPasswordIsOneLineThatIsNotEmpty(String input) {
    Run run = Run.withInput(input, "hash-password");
    assertThat(run.exitCode()).isEqualTo(2);
    assertThat(run.out()).isEmpty();
  }
}
