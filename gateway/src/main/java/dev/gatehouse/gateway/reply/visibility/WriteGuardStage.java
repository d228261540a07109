package dev.gatehouse.gateway.reply.visibility;

import static dev.gatehouse.gateway.exchange.StageResult.GO_ON;

import dev.gatehouse.gateway.exchange.Exchange;
import dev.gatehouse.gateway.exchange.Stage;
import dev.gatehouse.gateway.exchange.StageResult;
import dev.gatehouse.gateway.forward.WriteLookUp;
import java.util.function.BiFunction;
import reactor.core.publisher.Mono;

/**
 * {@code guard-writes}: holds a write back until its record has been looked up. The look-up carries
 * the request's query and headers, so it comes after the firewall.
 */
public record WriteGuardStage(BiFunction<Exchange, WriteLookUp, Mono<Void>> lookUp)
    implements Stage {
  @Override
  public StageResult run(Exchange exchange) {
    return exchange
        .attached(WriteGuard.class)
        .map(guard -> StageResult.goOnAfter(lookUp.apply(exchange, guard)))
        .orElse(GO_ON);
  }
}
