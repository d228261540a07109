package dev.gatehouse.idp.signin;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Splitter;
import com.google.common.base.Strings;
import com.google.common.collect.ImmutableSet;
import com.google.common.collect.Sets;
import dev.gatehouse.idp.core.Endpoints;
import dev.gatehouse.idp.core.IdpContext;
import dev.gatehouse.idp.core.PageExchange;
import dev.gatehouse.idp.core.QueryStrings;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.springframework.web.util.UriUtils;

/**
 * Where a person goes when a step is done. It rides along in the parameter {@code next} and is
 * checked again there, so showing a page stores nothing on the server.
 */
public record NextStep(String endpoint, Map<String, String> parameters) {
  public static final NextStep ACCOUNT = new NextStep(Endpoints.ACCOUNT, Map.of());
  private static final ImmutableSet<String> DESTINATIONS =
      ImmutableSet.of(
          Endpoints.AUTHORIZE,
          Endpoints.DEVICE,
          Endpoints.ACCOUNT,
          Endpoints.PASSWORD,
          Endpoints.ENROL,
          Endpoints.SAML_CONTINUE);

  public static NextStep of(PageExchange exchange) {
    return parse(exchange.parameter("next"));
  }

  /** The account page, unless the text names one of our destinations. */
  public static NextStep parse(String text) {
    List<String> parts = Splitter.on('?').limit(2).splitToList(text);
    if (!DESTINATIONS.contains(parts.get(0))) {
      return ACCOUNT;
    }
    try {
      Map<String, String> parameters = new LinkedHashMap<>();
      if (parts.size() == 2) {
        Splitter.on('&')
            .withKeyValueSeparator('=')
            .split(parts.get(1))
            .forEach(
                (name, value) ->
                    parameters.put(UriUtils.decode(name, UTF_8), UriUtils.decode(value, UTF_8)));
      }
      return new NextStep(parts.get(0), parameters);
    } catch (IllegalArgumentException malformed) {
      return ACCOUNT;
    }
  }

  /** The empty string if it is absent. */
  public String get(String name) {
    return parameters.getOrDefault(name, "");
  }

  public boolean prompts(String value) {
    return QueryStrings.words(get("prompt")).contains(value);
  }

  /** Without the demands that a sign-in has just met, which would otherwise lead back to it. */
  public NextStep afterSignIn() {
    return without(Set.of("max_age"), Set.of("login", "select_account"));
  }

  NextStep afterSecondFactor() {
    return without(Set.of("max_age"), Set.of());
  }

  NextStep afterConsent() {
    return without(Set.of(), Set.of("consent"));
  }

  private NextStep without(Set<String> names, Set<String> prompts) {
    Map<String, String> fewer = new LinkedHashMap<>(parameters);
    fewer.keySet().removeAll(names);
    fewer.computeIfPresent(
        "prompt",
        (name, value) ->
            Strings.emptyToNull(
                String.join(" ", Sets.difference(QueryStrings.words(value), prompts))));
    return new NextStep(endpoint, fewer);
  }

  /** As {@link #parse} reads it. */
  public String text() {
    return QueryStrings.append(endpoint, parameters);
  }

  public String url(IdpContext context) {
    return context.url(text());
  }

  /** A step that leads here afterwards. */
  public NextStep via(String step) {
    return new NextStep(step, Map.of("next", text()));
  }
}
