package dev.gatehouse.gateway.authenticate;

import dev.gatehouse.gateway.exchange.Caller;
import dev.gatehouse.gateway.exchange.Exchange;
import dev.gatehouse.gateway.exchange.NowOrLater;
import dev.gatehouse.gateway.exchange.RefusalException;

/** Judges one kind of credential. */
@FunctionalInterface
public interface Authenticator {
  NowOrLater<Answer> authenticate(Exchange exchange);

  /** A bad credential has an answer of its own, so that it cannot pass for none. */
  sealed interface Answer {}

  /** It is this caller. */
  record Identified(Caller caller) implements Answer {}

  /** The request has no credential of this kind, or a session that is over. */
  record NotMine() implements Answer {}

  /** It has one, which is not accepted or cannot be checked. */
  record Failed(RefusalException refusal) implements Answer {}
}
