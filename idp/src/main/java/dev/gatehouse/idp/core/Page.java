package dev.gatehouse.idp.core;

import java.io.IOException;

/**
 * One of the provider's pages. A script's request does not reach it, nor does a POST without the
 * token of one of this page's forms.
 */
public interface Page {
  void get(PageExchange exchange) throws IOException;

  default void post(PageExchange exchange) throws IOException {
    exchange.methodNotAllowed("GET");
  }

  /** A page whose one method takes a POST too. */
  static Page forBothMethods(Page page) {
    return new Page() {
      @Override
      public void get(PageExchange exchange) throws IOException {
        page.get(exchange);
      }

      @Override
      public void post(PageExchange exchange) throws IOException {
        page.get(exchange);
      }
    };
  }
}
