package dev.gatehouse.gateway.read;

import static dev.gatehouse.gateway.exchange.StageResult.GO_ON;

import dev.gatehouse.gateway.exchange.Exchange;
import dev.gatehouse.gateway.exchange.Refusal;
import dev.gatehouse.gateway.exchange.Stage;
import dev.gatehouse.gateway.exchange.StageResult;
import java.net.SocketAddress;
import java.util.function.BiPredicate;
import org.jspecify.annotations.Nullable;
import reactor.netty.http.server.HttpServerRequest;

/**
 * Ends a request that Gatehouse has sent to itself.
 *
 * @param isOwnConnection takes the peer's address and the listener's
 */
public record ProxyLoopStage(
    BiPredicate<@Nullable SocketAddress, @Nullable SocketAddress> isOwnConnection)
    implements Stage {
  @Override
  public StageResult run(Exchange exchange) {
    HttpServerRequest request = exchange.request();
    return isOwnConnection.test(request.connectionRemoteAddress(), request.connectionHostAddress())
        ? new StageResult.Refuse(
            Refusal.PROXY_LOOP.because(
                "This application's upstream is Gatehouse itself. Point it at the application's own port."))
        : GO_ON;
  }
}
