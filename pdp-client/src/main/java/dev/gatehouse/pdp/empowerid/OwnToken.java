package dev.gatehouse.pdp.empowerid;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.github.benmanes.caffeine.cache.stats.StatsCounter;
import com.google.common.base.Joiner;
import com.google.common.collect.ImmutableMap;
import com.google.common.collect.Maps;
import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JOSEObjectType;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.JWSHeader;
import com.nimbusds.jose.crypto.RSASSASigner;
import com.nimbusds.jwt.JWTClaimsSet;
import com.nimbusds.jwt.SignedJWT;
import dev.gatehouse.config.decisionpoints.EmpowerIdApi;
import dev.gatehouse.config.values.Url;
import dev.gatehouse.pdp.remote.BoundedHttp;
import dev.gatehouse.pdp.remote.PointFailure;
import dev.gatehouse.pdp.remote.RefreshAheadCache;
import dev.gatehouse.pdp.remote.SchedulerClock;
import java.net.URLEncoder;
import java.time.Duration;
import java.util.Base64;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import reactor.core.publisher.Mono;
import tools.jackson.databind.JsonNode;

/** Gatehouse's own access token at an EmpowerID server. */
final class OwnToken {
  private static final Duration ASSERTION_LIFE = Duration.ofMinutes(5);
  private static final Duration UNSTATED_LIFE = Duration.ofMinutes(10);
  private static final Duration LONGEST_LIFE = Duration.ofDays(1);
  private static final Duration PATIENCE = Duration.ofSeconds(10);

  private record Token(String text, Duration life) {
    @Override
    public String toString() {
      return "a token";
    }
  }

  private final EmpowerIdApi api;
  private final BoundedHttp calls;
  private final RefreshAheadCache<String, Token> cache =
      new RefreshAheadCache<>(1, Token::life, StatsCounter.disabledStatsCounter());

  OwnToken(EmpowerIdApi api, BoundedHttp calls) {
    this.api = api;
    this.calls = calls;
  }

  /** Posts JSON with the token and, after a 401, once more with a new one. */
  <T> Mono<T> post(Url url, byte[] body, BoundedHttp.Reader<T> reader) {
    Mono<Optional<T>> attempt =
        cache
            .get("", this::fetch)
            .flatMap(
                token ->
                    calls.post(
                        url,
                        Map.of(
                            "Authorization",
                            "Bearer " + token.text(),
                            "Content-Type",
                            "application/json",
                            EmpowerIdApi.API_KEY_HEADER,
                            api.apiKey()),
                        body,
                        (status, reply) -> {
                          if (status != 401) {
                            return reader.read(status, reply).map(Optional::of);
                          }
                          cache.forget("", token);
                          return Mono.just(Optional.<T>empty());
                        }));
    return attempt
        .filter(Optional::isPresent)
        .switchIfEmpty(attempt)
        .map(
            reply ->
                reply.orElseThrow(
                    () ->
                        PointFailure.malformed(
                            "it answered with status 401 to a new token too; check the API key and what the account may do")));
  }

  private Mono<Token> fetch() {
    Map<String, String> headers =
        new HashMap<>(
            Map.of(
                "Content-Type",
                "application/x-www-form-urlencoded",
                EmpowerIdApi.API_KEY_HEADER,
                api.apiKey()));
    Map<String, String> form =
        new LinkedHashMap<>(
            ImmutableMap.of("client_id", api.clientId(), "client_secret", api.clientSecret()));
    if (api.grant() instanceof EmpowerIdApi.ServicePerson person) {
      form.put("grant_type", "password");
      headers.put("Authorization", "Basic " + base64(person.login() + ":" + person.password()));
    } else {
      form.put("grant_type", "urn:ietf:params:oauth:grant-type:jwt-bearer");
      form.put("scope", "openid");
      form.put("assertion", assertion((EmpowerIdApi.JwtBearer) api.grant()));
    }
    byte[] body =
        Joiner.on('&')
            .withKeyValueSeparator('=')
            .join(Maps.transformValues(form, value -> URLEncoder.encode(value, UTF_8)))
            .getBytes(UTF_8);
    return calls
        .post(
            api.tokenEndpoint(),
            headers,
            body,
            (status, reply) -> BoundedHttp.wholeBody(reply).map(whole -> token(status, whole)))
        .timeout(PATIENCE)
        .onErrorMap(failure -> PointFailure.of(failure).in("the token endpoint"));
  }

  private static Token token(int status, byte[] reply) {
    if (status != 200) {
      Matcher code =
          Pattern.compile("\"error\"\\s*:\\s*\"([a-z_]{1,40})\"").matcher(new String(reply, UTF_8));
      throw status >= 500
          ? PointFailure.status(status)
          : PointFailure.malformed(
              "it answered with status "
                  + status
                  + (code.find() ? ", " + code.group(1) : "")
                  + "; check the client, the API key and the certificate or service person");
    }
    JsonNode json = BoundedHttp.JSON.readTree(reply);
    JsonNode token = json.path("access_token");
    if (!token.isString() || !token.asString().matches("[!-~]+")) {
      throw PointFailure.malformed("its reply has no access_token");
    }
    long seconds = json.path("expires_in").asLong(0);
    return new Token(
        token.asString(),
        seconds <= 0
            ? UNSTATED_LIFE
            : Duration.ofSeconds(Math.min(seconds, LONGEST_LIFE.toSeconds())));
  }

  private String assertion(EmpowerIdApi.JwtBearer grant) {
    long now = SchedulerClock.CLOCK.instant().getEpochSecond();
    SignedJWT jwt =
        new SignedJWT(
            new JWSHeader.Builder(JWSAlgorithm.RS256).type(JOSEObjectType.JWT).build(),
            new JWTClaimsSet.Builder()
                .issuer(api.clientId())
                .subject(grant.thumbprint())
                .audience(grant.audience())
                .claim("iat", now)
                .claim("nbf", now - ASSERTION_LIFE.toSeconds())
                .claim("exp", now + ASSERTION_LIFE.toSeconds())
                .jwtID(UUID.randomUUID().toString())
                .build());
    try {
      jwt.sign(new RSASSASigner(grant.key()));
    } catch (JOSEException e) {
      throw PointFailure.malformed("the assertion cannot be signed: " + e.getMessage());
    }
    return grant.base64() ? base64(jwt.serialize()) : jwt.serialize();
  }

  private static String base64(String text) {
    return Base64.getEncoder().encodeToString(text.getBytes(UTF_8));
  }
}
