package dev.gatehouse.idp.grant;

import static dev.gatehouse.idp.TestClient.URN;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.idp.Reply;
import dev.gatehouse.idp.TestBrowser;
import dev.gatehouse.idp.TestClient;
import dev.gatehouse.idp.TestProvider;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class DeviceGrantTest {
  @RegisterExtension
  static final TestProvider provider =
      new TestProvider(
          """
          idp:
            clients:
              - {id: tv, grants: [device_code, refresh_token]}
              - {id: bank, secret: "${HASH}", mfa: true, grants: [device_code]}
          """);

  private final TestClient tv = provider.client("tv");
  private final String login = provider.newPerson();
  private final TestBrowser person = provider.signedIn(login);
  private final Reply begun = begin(tv);

  private static Reply begin(TestClient device) {
    return device.post("/v2/device/authorize", "scope", "openid");
  }

  private static String link(Reply begun) {
    return begun.text("verification_uri_complete");
  }

  private Reply poll(TestClient device) {
    return device.token(URN + "device_code", "device_code", begun.text("device_code"));
  }

  @Test
  void aDeviceThatPollsTooSoonMustWaitLongerEachTime() {
    assertThat(poll(tv).error()).isEqualTo("authorization_pending");
    assertThat(poll(tv).error()).isEqualTo("slow_down");
    provider.pass(Duration.ofSeconds(5));
    assertThat(poll(tv).error()).isEqualTo("slow_down");
    provider.pass(Duration.ofSeconds(15));
    assertThat(poll(tv).error()).isEqualTo("authorization_pending");
  }

  @Test
  void onlyTheDeviceThatAskedGetsTheTokensAndOnlyOnce() throws Exception {
    assertThat(person.press(link(begun), "answer", "allow").body())
        .contains("The device is connected");

    assertThat(poll(provider.client("bank")).error()).isEqualTo("invalid_grant");
    Reply tokens = poll(tv);
    assertThat(tokens.claims("id_token")).containsEntry("sub", login);
    assertThat(tv.refresh(tokens).status()).isEqualTo(200);
    assertThat(poll(tv).error()).isEqualTo("invalid_grant");
  }

  @Test
  void aLinkAloneAllowsNothing() {
    assertThat(person.navigate(link(begun) + "&answer=allow").body()).contains("Allow access?");
    assertThat(poll(tv).error()).isEqualTo("authorization_pending");
  }

  @Test
  void aRefusalIsFinal() {
    Reply question = person.navigate(link(begun));
    person.submit(question, "answer", "deny");

    assertThat(person.submit(question, "answer", "allow").status()).isEqualTo(400);
    assertThat(poll(tv).error()).isEqualTo("access_denied");
  }

  @Test
  void anAnswerIsWithdrawnWithItsPersonsSessions() {
    person.press(link(begun), "answer", "allow");
    provider.admin().resetFactors(login);

    assertThat(poll(tv).error()).isEqualTo("access_denied");
  }

  @Test
  void aCodeExpiresAndGuessingIsSlowed() {
    provider.pass(Duration.ofMinutes(11));

    assertThat(poll(tv).error()).isEqualTo("expired_token");
    for (int i = 0; i < 5; i++) {
      assertThat(person.navigate(link(begun)).status()).isEqualTo(400);
    }
    assertThat(person.navigate(link(begin(tv))).status()).isEqualTo(429);
  }

  @Test
  void aClientWithMfaGetsNoDeviceWithoutASecondFactor() {
    assertThat(person.navigate(link(begin(provider.client("bank")))).body())
        .contains("Add a second factor");
  }

  @Test
  void oneNetworkCannotFillTheStoreWithDevices() {
    for (int i = 1; i < 100; i++) {
      assertThat(begin(tv).status()).isEqualTo(200);
    }

    assertThat(begin(tv).error()).isEqualTo("temporarily_unavailable");
    provider.pass(Duration.ofMinutes(11));
    assertThat(begin(tv).status()).isEqualTo(200);
  }
}
