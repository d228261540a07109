package dev.gatehouse.gateway.exchange;

import io.netty.handler.codec.http.DefaultHttpHeaders;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaderValues;

/** Stands in for the headers of a request that could not be decoded, and carries the refusal. */
public final class UnreadableHeaders extends DefaultHttpHeaders {
  private final RefusalException refusal;

  public UnreadableHeaders(RefusalException refusal) {
    this.refusal = refusal;
    set(HttpHeaderNames.CONNECTION, HttpHeaderValues.CLOSE);
  }

  public RefusalException refusal() {
    return refusal;
  }
}
