package dev.gatehouse.gateway.exchange;

/**
 * One step on a request's way. A stage reads and adds to the exchange, and never calls another.
 *
 * <p>It can run on any thread, an event loop too, so it must not block. Throwing {@link
 * RefusalException} is the same as {@link StageResult.Refuse}. Anything else that it throws ends
 * the request with a 503.
 */
@FunctionalInterface
public interface Stage {
  StageResult run(Exchange exchange);
}
