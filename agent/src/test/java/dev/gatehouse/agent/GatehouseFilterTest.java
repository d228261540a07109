package dev.gatehouse.agent;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.entry;

import jakarta.servlet.ServletException;
import jakarta.servlet.http.HttpServletRequest;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class GatehouseFilterTest {
  private static FilteredBackend backend() throws ServletException {
    return FilteredBackend.with(
        Map.of("trusted-addresses", "127.0.0.1", "public-paths", "/open, /assets/"));
  }

  @Test
  void theBackendLearnsThePersonAndTheirRoles() throws Exception {
    HttpServletRequest seen =
        backend().get("/", "eid_user: bob", "X-Forwarded-Roles: staff,*").seen();
    assertThat(List.of(seen.getRemoteUser(), seen.getUserPrincipal().getName(), seen.getAuthType()))
        .containsExactly("bob", "bob", "GATEHOUSE");
    assertThat(Stream.of("staff", "admin", "*", "**", null).filter(seen::isUserInRole))
        .containsExactly("staff", "**");
  }

  @ParameterizedTest
  @ValueSource(strings = {"/open", "/open/x", "/assets"})
  void theAnonymousPassAtAndBelowAPublicPathAsNobody(String path) throws Exception {
    HttpServletRequest seen = backend().get(path).seen();
    assertThat(Stream.of(seen.getRemoteUser(), seen.getUserPrincipal(), seen.getAuthType()))
        .containsOnlyNulls();
    assertThat(seen.isUserInRole("**")).isFalse();
  }

  @ParameterizedTest
  @ValueSource(strings = {"/", "/opener", "/x/open"})
  void elsewhereTheyAreRefusedAndTheBackendIsNotCalled(String path) throws Exception {
    FilteredBackend.Result result = backend().get(path);
    assertThat(result.status()).isEqualTo(401);
    assertThat(result.seen()).isNull();
    assertThat(result.headers())
        .contains(entry("WWW-Authenticate", "Gatehouse"), entry("Cache-Control", "no-store"));
    assertThat(result.body()).startsWith("This request is refused: it does not come from someone");
  }

  @Test
  void aFilterThatWasNotInitialisedLetsNothingThrough() throws Exception {
    FilteredBackend.Result result =
        new FilteredBackend(new GatehouseFilter()).get("/", "eid_user: bob");
    assertThat(result.status()).isEqualTo(503);
    assertThat(result.seen()).isNull();
  }

  @Test
  void aFilterWithoutParametersDoesNotStart() {
    assertThatThrownBy(() -> FilteredBackend.with(Map.of()))
        .isInstanceOf(ServletException.class)
        .hasMessageContaining("set either url");
  }

  @ParameterizedTest
  @CsvSource({
    "url, http://127.0.0.1, set either url",
    "keys, keys.json, set either url",
    "public-path, /a, there is no parameter public-path",
    "public-paths, open, starts with a slash",
    "public-paths, /open/*, needs no star"
  })
  void aMistakenParameterStopsTheStart(String name, String value, String message) {
    assertThatThrownBy(
            () -> FilteredBackend.with(Map.of("trusted-addresses", "127.0.0.1", name, value)))
        .isInstanceOf(ServletException.class)
        .hasMessageContaining(message);
  }
}
