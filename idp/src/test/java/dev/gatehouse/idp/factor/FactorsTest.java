package dev.gatehouse.idp.factor;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.config.keys.Secrets;
import dev.gatehouse.idp.TestProvider;
import dev.gatehouse.idp.core.SignInProof;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class FactorsTest {
  @RegisterExtension static final TestProvider provider = new TestProvider("");

  private final Factors factors = new Factors(provider.context());
  private final String login = provider.newPerson();
  private final SignInProof password = provider.proof(login);
  private final SignInProof both = password.withSecondFactor("otp", provider.now());
  private final Factor first = factor();

  private static Factor factor() {
    return new Factor(Secrets.token(), Factor.Kind.TOTP, "", "", 7, provider.now());
  }

  @Test
  void onlyTheFirstFactorBringsRecoveryCodesAndNeedsNoOther() {
    assertThat(factors.add(password, first).orElseThrow()).hasSize(10).doesNotHaveDuplicates();
    assertThat(factors.add(password, factor())).isEmpty();
    assertThat(factors.add(both, factor())).contains(List.of());
  }

  @Test
  void aFactorIsAddedOnceAndTheirNumberIsBounded() {
    factors.add(both, first);
    assertThat(factors.add(both, first)).isEmpty();

    for (int i = 0; i < Factors.MOST_PER_PERSON; i++) {
      factors.add(both, factor());
    }

    assertThat(factors.of(login)).hasSize(Factors.MOST_PER_PERSON);
  }

  @Test
  void aCounterOnlyMovesForward() {
    factors.add(password, first);

    assertThat(Stream.of(7, 9, 9, 8).map(counter -> factors.advance(first, counter)))
        .containsExactly(false, true, false, false);
  }

  @Test
  void theRecoveryCodesGoWithTheLastFactor() {
    Factor second = factor();
    factors.add(both, first);
    factors.add(both, second);

    factors.remove(login, first);
    assertThat(factors.recoveryCodesLeft(login)).isEqualTo(10);
    factors.remove(login, second);
    assertThat(factors.recoveryCodesLeft(login)).isZero();
  }
}
