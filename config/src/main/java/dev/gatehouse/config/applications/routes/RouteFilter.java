package dev.gatehouse.config.applications.routes;

import com.google.common.base.CaseFormat;
import java.util.List;

/** One of Spring Cloud Gateway's filters, with arguments that have been checked. */
public record RouteFilter(Kind kind, List<String> arguments) {

  /** The filters on offer. Each form names the arguments; those in brackets can be left out. */
  public enum Kind {
    ADD_REQUEST_HEADER("name, value"),
    ADD_REQUEST_HEADERS_IF_NOT_PRESENT("name:value, [...]"),
    SET_REQUEST_HEADER("name, value"),
    REMOVE_REQUEST_HEADER("name"),
    MAP_REQUEST_HEADER("name, name"),
    SET_REQUEST_HOST_HEADER("host"),
    PRESERVE_HOST_HEADER(""),
    ADD_RESPONSE_HEADER("name, value"),
    SET_RESPONSE_HEADER("name, value"),
    REMOVE_RESPONSE_HEADER("name"),
    REWRITE_RESPONSE_HEADER("name, regexp, replacement"),
    DEDUPE_RESPONSE_HEADER("names, [strategy]"),
    REWRITE_LOCATION_RESPONSE_HEADER("[version-mode], [name], [host]"),
    SECURE_HEADERS(""),
    REDIRECT_TO("status, url, [keep-query]"),
    PREFIX_PATH("path"),
    STRIP_PREFIX("count"),
    SET_PATH("path"),
    REWRITE_PATH("regexp, replacement");

    private final String form;

    Kind(String form) {
      this.form = form;
    }

    public String form() {
      return form;
    }

    /** The name as Spring Cloud Gateway spells it. */
    public String title() {
      return CaseFormat.UPPER_UNDERSCORE.to(CaseFormat.UPPER_CAMEL, name());
    }
  }
}
