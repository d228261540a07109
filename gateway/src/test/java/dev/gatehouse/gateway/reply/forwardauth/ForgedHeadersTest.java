package dev.gatehouse.gateway.reply.forwardauth;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.gateway.exchange.RefusalException;
import io.netty.handler.codec.http.DefaultHttpHeaders;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ForgedHeadersTest {
  private static RefusalException refusalOf(String name, String value) {
    return ForgedHeaders.in(
        new DefaultHttpHeaders().add("X-Forwarded-Uri", "/assets?v=1").add(name, value),
        Set.of("x-forwarded-user"),
        List.of("X-Forwarded-User"),
        "/assets?v=1");
  }

  @ParameterizedTest
  @CsvSource({
    "X-Rewrite-URL, /admin, another path",
    "X_Rewrite_URL, /admin, another path",
    "X-Original-URL, http://shop.test/admin, another path",
    "X-Original-URL, /assets?v=2, another path",
    "X-Original-URI, /assets/../admin, another path",
    "X-Original-URI, '', another path",
    "X-Forwarded-Uri, /admin, another path",
    "proxy, http://proxy.test, Proxy header",
    "X_Forwarded_User, root, names the person",
    "X-Gatehouse-Cookie, a=1, names the person",
    "X_Forwarded_For, 192.0.2.1, a proxy sets",
    "X.Forwarded.Prefix, /admin, a proxy sets",
    "X_Real_IP, 192.0.2.1, a proxy sets",
    "Transfer_Encoding, chunked, a proxy sets"
  })
  void whatWouldBeRemovedOnTheWayToABackendIsRefused(String name, String value, String cause) {
    assertThat(refusalOf(name, value)).hasMessageContainingAll("forged_header", cause);
  }

  @ParameterizedTest
  @CsvSource({
    "X-Original-URL, https://shop.test/assets?v=1",
    "X-Original-URI, /assets?v=1",
    "X-Rewrite-URL, /assets",
    "x-forwarded-user, overwritten",
    "X-Forwarded-Port, 443",
    "X-Real-IP, 192.0.2.1",
    "X_Request_Id, 1",
    "api_key, 1"
  })
  void whatAnEdgeSetsOrOverwritesOrOnlyRepeatsTheAddressPasses(String name, String value) {
    assertThat(refusalOf(name, value)).isNull();
  }
}
