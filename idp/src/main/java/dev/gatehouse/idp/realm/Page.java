package dev.gatehouse.idp.realm;

import java.io.IOException;

/**
 * One of the provider's pages. A script's request does not reach it, nor does a POST without the
 * token of one of this page's forms.
 */
public interface Page {
  void get(Visit visit) throws IOException;

  default void post(Visit visit) throws IOException {
    visit.methodNotAllowed("GET");
  }

  /** A page whose one method takes a POST too. */
  static Page forBothMethods(Page page) {
    return new Page() {
      @Override
      public void get(Visit visit) throws IOException {
        page.get(visit);
      }

      @Override
      public void post(Visit visit) throws IOException {
        page.get(visit);
      }
    };
  }
}
