package dev.gatehouse.gateway.read;

import static dev.gatehouse.gateway.exchange.StageResult.GO_ON;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.config.values.ReservedPath;
import dev.gatehouse.gateway.exchange.Exchange;
import dev.gatehouse.gateway.exchange.Stage;
import dev.gatehouse.gateway.testing.TestExchange;
import dev.gatehouse.gateway.testing.TestSettings;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PickApplicationStageTest {
  private static final RequestReader READER =
      new RequestReader(
          TestSettings.of(
              """
              applications:
                - {name: shop, url: "http://shop.test", forward-auth: envoy}
                - {name: wiki, url: "http://wiki.test", forward-auth: envoy}
              """),
          true);

  private final List<String> picked = new ArrayList<>();
  private final Stage stage =
      PickApplicationStage.of(
          READER.sites(),
          site ->
              new PickApplicationStage.Lists(
                  Map.of(ReservedPath.of("/oauth"), noting("provider")), noting(site.name())));

  private Stage noting(String name) {
    return exchange -> {
      picked.add(name);
      return GO_ON;
    };
  }

  @ParameterizedTest
  @CsvSource({
    "shop.test, /a,                       false, shop",
    "wiki.test, /a,                       false, wiki",
    "shop.test, /OAuth/login,             false, provider",
    "shop.test, /oauthx,                  false, shop",
    "shop.test, /.gatehouse/auth/oauth/a, false, shop",
    "shop.test, /oauth/a,                 true,  shop"
  })
  void onlyAClientsOwnRequestCanGoToABuiltInPath(
      String host, String path, boolean recheck, String list) {
    Exchange first = new TestExchange("GET " + path, "Host: " + host).exchange();
    Exchange exchange = recheck ? first.forRecheck(false) : first;
    exchange.read(READER.read(exchange));

    stage.run(exchange);

    assertThat(picked).containsExactly(list);
  }
}
