package dev.gatehouse.gateway.exchange;

import io.netty.handler.codec.http.DefaultHttpHeaders;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaderValues;

/** Stands in for the headers of a request that could not be decoded, and carries the refusal. */
public final class UnreadableHeaders extends DefaultHttpHeaders {
  private final Refused refusal;

  public UnreadableHeaders(Refused refusal) {
    this.refusal = refusal;
    set(HttpHeaderNames.CONNECTION, HttpHeaderValues.CLOSE);
  }

  public Refused refusal() {
    return refusal;
  }
}
