package dev.gatehouse.gateway.read;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.gateway.exchange.Stage;
import dev.gatehouse.gateway.testing.Loopback;
import dev.gatehouse.gateway.testing.TestExchange;
import java.net.InetSocketAddress;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ProxyLoopStageTest {
  @ParameterizedTest
  @CsvSource({"40000, refused proxy_loop", "40001, go on"})
  void onlyARequestOnOurOwnConnectionIsALoop(int ownPort, String outcome) {
    Stage stage =
        new ProxyLoopStage(
            (peer, listener) -> peer.equals(new InetSocketAddress(Loopback.ADDRESS, ownPort)));

    assertThat(new TestExchange("GET /").run(stage)).isEqualTo(outcome);
  }
}
