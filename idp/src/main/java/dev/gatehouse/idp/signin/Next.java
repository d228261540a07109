package dev.gatehouse.idp.signin;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Splitter;
import com.google.common.base.Strings;
import com.google.common.collect.ImmutableSet;
import com.google.common.collect.Sets;
import dev.gatehouse.idp.realm.Endpoints;
import dev.gatehouse.idp.realm.Queries;
import dev.gatehouse.idp.realm.Realm;
import dev.gatehouse.idp.realm.Visit;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.springframework.web.util.UriUtils;

/**
 * Where a person goes when a step is done. It rides along in the parameter {@code next} and is
 * checked again there, so showing a page stores nothing on the server.
 */
public record Next(String endpoint, Map<String, String> parameters) {
  public static final Next ACCOUNT = new Next(Endpoints.ACCOUNT, Map.of());
  private static final ImmutableSet<String> DESTINATIONS =
      ImmutableSet.of(
          Endpoints.AUTHORIZE,
          Endpoints.DEVICE,
          Endpoints.ACCOUNT,
          Endpoints.PASSWORD,
          Endpoints.ENROL,
          Endpoints.SAML_CONTINUE);

  public static Next of(Visit visit) {
    return parse(visit.parameter("next"));
  }

  /** The account page, unless the text names one of our destinations. */
  public static Next parse(String text) {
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
      return new Next(parts.get(0), parameters);
    } catch (IllegalArgumentException malformed) {
      return ACCOUNT;
    }
  }

  /** The empty string if it is absent. */
  public String get(String name) {
    return parameters.getOrDefault(name, "");
  }

  public boolean prompts(String value) {
    return Queries.words(get("prompt")).contains(value);
  }

  /** Without the demands that a sign-in has just met, which would otherwise lead back to it. */
  public Next afterSignIn() {
    return without(Set.of("max_age"), Set.of("login", "select_account"));
  }

  Next afterSecondFactor() {
    return without(Set.of("max_age"), Set.of());
  }

  Next afterConsent() {
    return without(Set.of(), Set.of("consent"));
  }

  private Next without(Set<String> names, Set<String> prompts) {
    Map<String, String> fewer = new LinkedHashMap<>(parameters);
    fewer.keySet().removeAll(names);
    fewer.computeIfPresent(
        "prompt",
        (name, value) ->
            Strings.emptyToNull(String.join(" ", Sets.difference(Queries.words(value), prompts))));
    return new Next(endpoint, fewer);
  }

  /** As {@link #parse} reads it. */
  public String text() {
    return Queries.append(endpoint, parameters);
  }

  public String url(Realm realm) {
    return realm.url(text());
  }

  /** A step that leads here afterwards. */
  public Next via(String step) {
    return new Next(step, Map.of("next", text()));
  }
}
