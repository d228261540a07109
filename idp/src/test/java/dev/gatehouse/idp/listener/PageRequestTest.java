package dev.gatehouse.idp.listener;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.idp.core.Endpoints;
import dev.gatehouse.idp.listener.PageRequest.Admission;
import dev.gatehouse.pages.RequestKind;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class PageRequestTest {
  private static final String NEW_PAGE = "/v2/ui/yet-to-be-written";

  private static PageRequest get(RequestKind kind, String endpoint) {
    return get(kind, endpoint, Map.of());
  }

  private static PageRequest get(RequestKind kind, String endpoint, Map<String, String> query) {
    return new PageRequest(kind, false, endpoint, name -> query.getOrDefault(name, ""));
  }

  private static PageRequest post(RequestKind kind, String endpoint) {
    return new PageRequest(kind, true, endpoint, name -> "");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        Endpoints.ACCOUNT,
        Endpoints.ENROL,
        Endpoints.PASSWORD,
        Endpoints.DEVICE,
        Endpoints.CONSENT,
        Endpoints.SAML_START,
        Endpoints.SAML_CONTINUE,
        NEW_PAGE
      })
  void aPageThatActsForAPersonOpensOnlyInAWindow(String endpoint) {
    for (RequestKind kind : RequestKind.values()) {
      assertThat(get(kind, endpoint).admission())
          .as("%s", kind)
          .isEqualTo(kind == RequestKind.PAGE ? Admission.ADMITTED : Admission.REFUSED);
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        Endpoints.SIGN_IN,
        Endpoints.SECOND_FACTOR,
        Endpoints.UPSTREAM,
        Endpoints.UPSTREAM_CALLBACK,
        Endpoints.SAML_UPSTREAM_ASSERTIONS,
        Endpoints.INVITATION,
        Endpoints.LOGOUT
      })
  void signingInPassesFirefoxsWorkerButIsClosedToScriptsAndFrames(String endpoint) {
    assertThat(get(RequestKind.PAGE_OR_SCRIPT, endpoint).admission()).isEqualTo(Admission.ADMITTED);
    assertThat(get(RequestKind.SCRIPT, endpoint).admission()).isEqualTo(Admission.REFUSED);
    assertThat(get(RequestKind.FRAME, endpoint).admission()).isEqualTo(Admission.REFUSED);
  }

  @ParameterizedTest
  @EnumSource
  void aCodeGoesToAnythingButAScript(RequestKind kind) {
    assertThat(get(kind, Endpoints.AUTHORIZE, Map.of("prompt", "none")).admission())
        .isEqualTo(kind == RequestKind.SCRIPT ? Admission.REFUSED : Admission.ADMITTED);
  }

  @Test
  void aFormPassesFirefoxsWorkerOnlyWhereItsTokenIsChecked() {
    assertThat(post(RequestKind.PAGE_OR_SCRIPT, Endpoints.ACCOUNT).admission())
        .isEqualTo(Admission.ADMITTED);
    assertThat(post(RequestKind.PAGE_OR_SCRIPT, Endpoints.SAML_SIGN_IN).admission())
        .isEqualTo(Admission.REFUSED);
    assertThat(post(RequestKind.SCRIPT, Endpoints.ACCOUNT).admission())
        .isEqualTo(Admission.REFUSED);
  }

  @ParameterizedTest
  @EnumSource(names = {"SCRIPT", "FRAME"})
  void aSignOutThatNamesItsSessionGoesOnWithoutCookies(RequestKind kind) {
    Map<String, String> hint = Map.of("id_token_hint", "token");
    assertThat(get(kind, Endpoints.LOGOUT, hint).admission()).isEqualTo(Admission.WITHOUT_COOKIES);
    assertThat(get(kind, Endpoints.SAML_LOGOUT).admission()).isEqualTo(Admission.WITHOUT_COOKIES);
    assertThat(get(kind, Endpoints.SAML_UPSTREAM_LOGOUT).admission())
        .isEqualTo(Admission.WITHOUT_COOKIES);
    assertThat(get(kind, Endpoints.ACCOUNT, hint).admission()).isEqualTo(Admission.REFUSED);
  }

  @ParameterizedTest
  @ValueSource(strings = {Endpoints.SAML_METADATA, Endpoints.SAML_UPSTREAM_METADATA})
  void metadataIsPublic(String endpoint) {
    assertThat(get(RequestKind.SCRIPT, endpoint).admission()).isEqualTo(Admission.ADMITTED);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        Endpoints.AUTHORIZE,
        Endpoints.SIGN_IN,
        Endpoints.ENROL,
        Endpoints.CONSENT,
        Endpoints.SAML_CONTINUE,
        Endpoints.LOGOUT
      })
  void aSignInKeepsItsOpenerOnlyOnTheProvidersOwnHost(String endpoint) {
    assertThat(get(RequestKind.PAGE, endpoint).keepsOpener(false)).isTrue();
    assertThat(get(RequestKind.PAGE, endpoint).keepsOpener(true)).isFalse();
  }

  @ParameterizedTest
  @ValueSource(strings = {Endpoints.ACCOUNT, Endpoints.PASSWORD, Endpoints.DEVICE, NEW_PAGE})
  void anyOtherPageLosesItsOpenerOnAnyHost(String endpoint) {
    PageRequest request = get(RequestKind.PAGE, endpoint, Map.of("prompt", "none"));
    assertThat(request.keepsOpener(false)).isFalse();
    assertThat(request.keepsOpener(true)).isFalse();
  }

  @Test
  void aSilentAuthorizationKeepsItsOpenerOnASharedOrigin() {
    assertThat(
            get(RequestKind.PAGE, Endpoints.AUTHORIZE, Map.of("prompt", "none")).keepsOpener(true))
        .isTrue();
  }
}
