package dev.gatehouse.gateway.exchange;

import com.google.common.base.Splitter;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaders;
import java.util.Iterator;

/** Headers that a message declares to be for one connection only. */
public final class HopByHop {
  private static final Splitter TOKENS = Splitter.on(',').trimResults().omitEmptyStrings();

  private HopByHop() {}

  /**
   * Removes from {@code copy} the headers that the {@code Connection} of {@code original} names.
   */
  public static void removeNamedBy(HttpHeaders original, HttpHeaders copy) {
    for (Iterator<String> values = original.valueStringIterator(HttpHeaderNames.CONNECTION);
        values.hasNext(); ) {
      TOKENS.split(values.next()).forEach(copy::remove);
    }
  }
}
