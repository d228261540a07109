package dev.gatehouse.agent;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import jakarta.servlet.ServletException;
import jakarta.servlet.http.HttpServletRequest;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TrustedHeadersTest {
  private static FilteredBackend trusting(String addresses) throws ServletException {
    return FilteredBackend.with(Map.of("trusted-addresses", addresses));
  }

  @ParameterizedTest
  @CsvSource({
    "127.0.0.2, 127.0.0.2, 200",
    "127.0.0.2, 127.0.0.1, 401",
    "'::1, 127.0.0.0/8', 127.9.9.9, 200",
    "127.0.0.0/25, 127.0.0.127, 200",
    "127.0.0.0/25, 127.0.0.128, 401",
    "::1, [0:0:0:0:0:0:0:1%1], 200",
    "::/64, 127.0.0.1, 401",
    "127.0.0.1, '', 401"
  })
  void headersAreBelievedOnlyFromTheListedAddresses(String trusted, String peer, int status)
      throws Exception {
    assertThat(trusting(trusted).getFrom(peer, "/", "eid_user: admin").status()).isEqualTo(status);
  }

  @Test
  void valuesAreDecodedAfterSplittingAndAPlusStaysAPlus() throws Exception {
    HttpServletRequest seen =
        trusting("127.0.0.1").get("/", "eid_user: zo%C3%AB+1", "X-Forwarded-Roles: a%2Cb,c").seen();
    assertThat(seen.getRemoteUser()).isEqualTo("zoë+1");
    assertThat(Stream.of("a,b", "a", "c").filter(seen::isUserInRole)).containsExactly("a,b", "c");
  }

  @ParameterizedTest
  @CsvSource({
    "eid_user: admin, eid_user: bob",
    "'eid_user: ', Other: x",
    "eid_user: %zz, Other: x"
  })
  void aLoginThatIsRepeatedEmptyOrUnreadableIsRefused(String one, String other) throws Exception {
    assertThat(trusting("127.0.0.1").get("/", one, other).status()).isEqualTo(401);
  }

  @ParameterizedTest
  @CsvSource({
    "0.0.0.0/0, would trust everyone",
    "::/0, would trust everyone",
    "127.0.0.1/33, too many bits",
    "localhost, is not an address",
    "' ', is empty"
  })
  void aListThatIsNotOneOfSomeAddressesStopsTheStart(String addresses, String message) {
    assertThatThrownBy(() -> trusting(addresses))
        .isInstanceOf(ServletException.class)
        .hasMessageContaining(message);
  }
}
