package dev.gatehouse.e2e.provider;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.ObjectArrays;
import com.nimbusds.jwt.SignedJWT;
import dev.gatehouse.config.keys.Secrets;
import dev.gatehouse.gateway.testing.Reply;
import dev.gatehouse.gateway.testing.Visitor;
import java.io.IOException;
import java.net.URLEncoder;
import java.util.Base64;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** An OAuth client, as plain requests. {@code secret} is null for a public one. */
record App(Visitor http, String id, String secret) {
  static final String SHOP = "http://shop.test";
  static final String ISSUER = SHOP + "/oauth";
  static final String ACCOUNT = ISSUER + "/v2/ui/account";
  static final String REDIRECT = "http://127.0.0.1:1/back";
  static final String VERIFIER = "v".repeat(43);
  static final String CHALLENGE =
      "&code_challenge_method=S256&code_challenge=" + Secrets.digest(VERIFIER);
  static final String URN = "urn:ietf:params:oauth:grant-type:";

  /** Names and values, in turn. */
  static String form(String... fields) {
    return IntStream.range(0, fields.length / 2)
        .mapToObj(i -> fields[2 * i] + "=" + URLEncoder.encode(fields[2 * i + 1], UTF_8))
        .collect(Collectors.joining("&"));
  }

  static String basic(String name, String password) {
    return "Authorization: Basic "
        + Base64.getEncoder().encodeToString((name + ":" + password).getBytes(UTF_8));
  }

  static String text(Reply reply, String member) {
    assertThat(reply.json().has(member)).as("%s in %s", member, reply).isTrue();
    return reply.json().get(member).asString();
  }

  static String error(Reply reply) {
    return text(reply, "error");
  }

  static Map<String, Object> claims(Reply tokens, String member) throws java.text.ParseException {
    return SignedJWT.parse(text(tokens, member)).getPayload().toJSONObject();
  }

  /** The NameID that a SAML application is given for someone who is signed in. */
  static String nameId(Visitor person, String entityId) throws IOException {
    String page = person.navigate(ISSUER + "/saml/start?client=" + entityId).body();
    byte[] response =
        Base64.getDecoder()
            .decode(Phone.all("name=\"SAMLResponse\" value=\"([^\"]*)\"", page).get(0));
    return Phone.all("NameID[^>]*>([^<]+)<", new String(response, UTF_8)).get(0);
  }

  Reply post(String endpoint, String... fields) throws IOException {
    return secret == null
        ? http.post(ISSUER + endpoint, form(fields) + "&client_id=" + id)
        : http.post(ISSUER + endpoint, form(fields), basic(id, URLEncoder.encode(secret, UTF_8)));
  }

  Reply token(String grant, String... fields) throws IOException {
    return post(
        "/v2/token", ObjectArrays.concat(new String[] {"grant_type", grant}, fields, String.class));
  }

  String withoutChallenge(String scope) {
    return ISSUER
        + "/v2/ui/authorize?"
        + form(
            "response_type",
            "code",
            "client_id",
            id,
            "redirect_uri",
            REDIRECT,
            "state",
            "s",
            "scope",
            scope);
  }

  String authorize(String scope) {
    return withoutChallenge(scope) + CHALLENGE;
  }

  /** A code for someone who is signed in. */
  String code(Visitor person, String scope) throws IOException {
    String code = Visitor.parameter(person.get(authorize(scope)).header("Location"), "code");
    assertThat(code).isNotNull();
    return code;
  }

  Reply redeem(String code) throws IOException {
    return token(
        "authorization_code", "code", code, "redirect_uri", REDIRECT, "code_verifier", VERIFIER);
  }

  Reply tokensFor(Visitor person, String scope) throws IOException {
    return redeem(code(person, scope));
  }

  Reply refresh(Reply tokens, String... fields) throws IOException {
    return token(
        "refresh_token",
        ObjectArrays.concat(
            new String[] {"refresh_token", text(tokens, "refresh_token")}, fields, String.class));
  }

  boolean seesActive(String token) throws IOException {
    return Boolean.parseBoolean(text(post("/v2/tokeninfo", "token", token), "active"));
  }
}
