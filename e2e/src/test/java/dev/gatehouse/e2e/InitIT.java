package dev.gatehouse.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.e2e.harness.Child;
import dev.gatehouse.e2e.harness.Product;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Where a first file puts the sign-in pages. */
class InitIT {
  @TempDir Path directory;

  private String run(String command) throws Exception {
    try (Child child = new Child(Product.command(List.of(), command.split(" ")), directory)) {
      child.process().getOutputStream().close();
      assertThat(child.exitCode()).as(child.output()).isZero();
      return child.output();
    }
  }

  @ParameterizedTest
  @CsvSource({
    "init, http://login.localhost:8080, 8080.",
    "init --url https://shop.example.com, https://login.example.com, be in a certificate",
    "init --url https://shop.test --sign-in-url https://id.test, https://id.test, lead to Gatehouse"
  })
  void theSignInPagesGetAHostOfTheirOwn(String command, String origin, String advice)
      throws Exception {
    assertThat(run(command)).contains("People sign in at " + origin, advice);
    assertThat(directory.resolve("gatehouse.yaml")).content().contains(origin + "/oauth");
    assertThat(run("check")).doesNotContain("warning");
  }

  @Test
  void anAddressWithoutANameSharesItsOriginAndCheckWarnsButPasses() throws Exception {
    assertThat(run("init --url https://192.0.2.1")).contains("share the application's host");
    assertThat(run("check")).contains("warning: the sign-in pages share", "is valid");
  }
}
