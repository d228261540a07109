package dev.gatehouse.idp.signin;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.idp.TestProvider;
import dev.gatehouse.idp.core.SignInProof;
import dev.gatehouse.idp.factor.Factor;
import dev.gatehouse.idp.factor.Factors;
import dev.gatehouse.idp.session.BrowserSessions;
import dev.gatehouse.idp.session.PendingLogouts;
import dev.gatehouse.idp.session.ProviderSession;
import dev.gatehouse.idp.session.Sessions;
import dev.gatehouse.idp.session.UnstoredSignOuts;
import java.time.Duration;
import java.util.Optional;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SignInStepsTest {
  @RegisterExtension static final TestProvider provider = new TestProvider("");

  private final Factors factors = new Factors(provider.context());
  private final SignInSteps steps =
      new SignInSteps(
          provider.context(),
          new BrowserSessions(
              new Sessions(
                  provider.context(),
                  new PendingLogouts(provider.context()),
                  new UnstoredSignOuts())),
          factors);

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          # idp.mfa     | has a factor | gave it | one is demanded | max. age | next step
          when-asked    | true  | false | false |       |
          when-asked    | true  | false | true  |       | /v2/ui/mfa
          when-asked    | false | false | true  |       | /v2/ui/enrol
          when-asked    | true  | true  | true  |       |
          when-enrolled | false | false | false |       |
          when-enrolled | true  | false | false |       | /v2/ui/mfa
          always        | false | false | false |       | /v2/ui/enrol
          always        | true  | true  | false |       |
          when-asked    | false | false | false | PT61S |
          when-asked    | false | false | false | PT60S | /v2/ui/login
          when-asked    | true  | true  | false | PT0S  | /v2/ui/login
          when-asked    | true  | true  | true  | PT60S | /v2/ui/mfa
          when-asked    | false | false | true  | PT60S | /v2/ui/login
          """)
  void aMinuteAfterASignInOnlyWhatIsMissingIsAskedFor(
      String rule, boolean enrolled, boolean given, boolean demanded, Duration maxAge, String step)
      throws Exception {
    provider.reload("idp: {mfa: " + rule + "}");
    String login = provider.newPerson();
    SignInProof proof = provider.proof(login);
    if (enrolled) {
      factors.add(proof, new Factor(login, Factor.Kind.TOTP, "", "", 0, provider.now()));
    }
    ProviderSession session =
        new ProviderSession(
            "id",
            provider.context().user(login),
            given ? proof.withSecondFactor("otp", provider.now()) : proof);
    provider.pass(Duration.ofMinutes(1));

    assertThat(steps.missing(session, new SignInSteps.Demand(demanded, maxAge)))
        .isEqualTo(Optional.ofNullable(step));
  }
}
