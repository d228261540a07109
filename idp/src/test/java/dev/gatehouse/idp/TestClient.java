package dev.gatehouse.idp;

import static dev.gatehouse.idp.TestProvider.ISSUER;
import static dev.gatehouse.idp.TestProvider.REDIRECT;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.ObjectArrays;
import dev.gatehouse.config.keys.Secrets;
import java.net.URLEncoder;
import java.util.Base64;
import org.springframework.web.util.UriComponentsBuilder;

/** An OAuth client, as plain requests. {@code secret} is null for a public one. */
public record TestClient(TestProvider provider, String id, String secret) {
  public static final String URN = "urn:ietf:params:oauth:grant-type:";
  public static final String VERIFIER = "v".repeat(43);

  public static String basic(String name, String password) {
    return "Authorization: Basic "
        + Base64.getEncoder().encodeToString((name + ":" + password).getBytes(UTF_8));
  }

  public static String codeIn(Reply redirect) {
    assertThat(redirect.location()).startsWith(REDIRECT + "?code=");
    return UriComponentsBuilder.fromUriString(redirect.location())
        .build()
        .getQueryParams()
        .getFirst("code");
  }

  public TestClient withSecret(String other) {
    return new TestClient(provider, id, other);
  }

  /** {@code fields} are names and values, in turn. */
  public Reply post(String endpoint, String... fields) {
    String form = TestBrowser.form(fields);
    return secret == null
        ? provider.browser().post(ISSUER + endpoint, form + "&client_id=" + id)
        : provider
            .browser()
            .post(ISSUER + endpoint, form, basic(id, URLEncoder.encode(secret, UTF_8)));
  }

  public Reply token(String grant, String... fields) {
    return post(
        "/v2/token", ObjectArrays.concat(new String[] {"grant_type", grant}, fields, String.class));
  }

  public String withoutChallenge(String scope) {
    return ISSUER
        + "/v2/ui/authorize?response_type=code&state=s&"
        + TestBrowser.form("client_id", id, "redirect_uri", REDIRECT, "scope", scope);
  }

  /** The address of an authorization request. */
  public String authorize(String scope) {
    return withoutChallenge(scope)
        + "&code_challenge_method=S256&code_challenge="
        + Secrets.digest(VERIFIER);
  }

  /** A code for someone who is signed in. */
  public String code(TestBrowser person, String scope) {
    return codeIn(person.get(authorize(scope)));
  }

  public Reply redeem(String code) {
    return redeem(code, REDIRECT, VERIFIER);
  }

  public Reply redeem(String code, String redirectUri, String verifier) {
    return token(
        "authorization_code", "code", code, "redirect_uri", redirectUri, "code_verifier", verifier);
  }

  public Reply tokensFor(TestBrowser person, String scope) {
    return redeem(code(person, scope));
  }

  public Reply refresh(Reply tokens) {
    return token("refresh_token", "refresh_token", tokens.text("refresh_token"));
  }

  public boolean seesActive(String token) {
    return Boolean.parseBoolean(post("/v2/tokeninfo", "token", token).text("active"));
  }
}
