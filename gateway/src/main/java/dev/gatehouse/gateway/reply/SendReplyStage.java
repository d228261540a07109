package dev.gatehouse.gateway.reply;

import dev.gatehouse.gateway.exchange.Exchange;
import dev.gatehouse.gateway.exchange.Stage;
import dev.gatehouse.gateway.exchange.StageResult;

/** The last stage of a forwarded request: passes the backend's reply on. */
public record SendReplyStage() implements Stage {
  @Override
  public StageResult run(Exchange exchange) {
    return new StageResult.Answer(exchange.backendReply().send());
  }
}
