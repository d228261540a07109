package dev.gatehouse.gateway.reply.visibility;

import static dev.gatehouse.gateway.exchange.StageResult.GO_ON;

import dev.gatehouse.gateway.exchange.BackendReply;
import dev.gatehouse.gateway.exchange.Exchange;
import dev.gatehouse.gateway.exchange.Stage;
import dev.gatehouse.gateway.exchange.StageResult;

/** Takes out of a backend's reply the records and fields that the caller may not see. */
public record ReplyFilterStage() implements Stage {
  @Override
  public StageResult run(Exchange exchange) {
    BackendReply reply = exchange.backendReply();
    return exchange
        .attached(ReplyFilter.class)
        .map(
            filter ->
                StageResult.goOnAfter(
                    filter
                        .response(reply.status(), reply.headers(), reply.body())
                        .doOnNext(reply::replace)))
        .orElse(GO_ON);
  }
}
