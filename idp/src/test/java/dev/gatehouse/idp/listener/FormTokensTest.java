package dev.gatehouse.idp.listener;

import static dev.gatehouse.idp.core.Endpoints.ACCOUNT;
import static dev.gatehouse.idp.core.Endpoints.SECOND_FACTOR;
import static dev.gatehouse.idp.core.Endpoints.SIGN_IN;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.config.keys.Secrets;
import org.junit.jupiter.api.Test;

class FormTokensTest {
  private final FormTokens tokens = new FormTokens(text -> Secrets.digest("key" + text));

  @Test
  void aTokenCountsOnItsOwnPageInItsOwnSession() {
    assertThat(tokens.unbind(tokens.bind("t", ACCOUNT, "ana"), ACCOUNT, "ana")).contains("t");
  }

  @Test
  void oneThatOnlyMatchesAPlantedCookieDoesNot() {
    assertThat(tokens.unbind("t", ACCOUNT, "ana")).isEmpty();
    assertThat(tokens.unbind("t.", ACCOUNT, "ana")).isEmpty();
    assertThat(tokens.unbind("", ACCOUNT, "ana")).isEmpty();
  }

  @Test
  void oneFromAnotherSessionPageOrKeyDoesNot() {
    assertThat(tokens.unbind(tokens.bind("t", ACCOUNT, "eve"), ACCOUNT, "ana")).isEmpty();
    assertThat(tokens.unbind(tokens.bind("t", SECOND_FACTOR, "ana"), ACCOUNT, "ana")).isEmpty();
    assertThat(tokens.unbind(tokens.bind("t", SIGN_IN, "ana"), ACCOUNT, "ana")).isEmpty();
    FormTokens withoutKey = new FormTokens(Secrets::digest);
    assertThat(tokens.unbind(withoutKey.bind("t", ACCOUNT, "ana"), ACCOUNT, "ana")).isEmpty();
  }

  @Test
  void aSignInFormOutlastsASignInInAnotherTab() {
    assertThat(tokens.unbind(tokens.bind("t", SIGN_IN, null), SIGN_IN, "ana")).contains("t");
  }

  @Test
  void aFormWhoseSessionHasEndedReachesItsPageWhichAsksForASignIn() {
    assertThat(tokens.unbind(tokens.bind("t", ACCOUNT, "ana"), ACCOUNT, null)).contains("t");
  }
}
