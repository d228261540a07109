package dev.gatehouse.pdp.authzen;

import com.github.benmanes.caffeine.cache.stats.StatsCounter;
import dev.gatehouse.config.decisionpoints.AuthZenApi;
import dev.gatehouse.config.values.Url;
import dev.gatehouse.pdp.remote.BoundedHttp;
import dev.gatehouse.pdp.remote.PointConnection;
import dev.gatehouse.pdp.remote.RefreshAheadCache;
import dev.gatehouse.policy.InvalidRuleException;
import java.time.Duration;
import java.util.Map;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.JsonNode;

/**
 * Where evaluations go: to the endpoint in the server's metadata or, without usable metadata, to
 * the usual one.
 */
final class EvaluationEndpoint {
  private static final Logger LOG = LoggerFactory.getLogger(EvaluationEndpoint.class);
  private static final String METADATA_PATH = "/.well-known/authzen-configuration";
  private static final Duration SETTLED = Duration.ofMinutes(10);
  private static final Duration GUESSED = Duration.ofSeconds(1);

  private record Found(Url url, Duration life) {}

  private final AuthZenApi api;
  private final PointConnection connection;
  private final Url usual;
  private final RefreshAheadCache<String, Found> cache =
      new RefreshAheadCache<>(1, Found::life, StatsCounter.disabledStatsCounter());
  private volatile Url last;

  EvaluationEndpoint(AuthZenApi api, PointConnection connection) {
    this.api = api;
    this.connection = connection;
    this.usual = new Url(api.url().origin(), api.url().path() + AuthZenApi.EVALUATION_PATH);
    this.last = usual;
  }

  Map<String, String> headers() {
    String token = api.token();
    return token == null
        ? Map.of("Accept", "application/json")
        : Map.of("Accept", "application/json", "Authorization", "Bearer " + token);
  }

  /** An endpoint that turns out not to exist is looked up again by the next call. */
  Mono<byte[]> post(Map<String, String> headers, byte[] body) {
    return cache
        .get("", this::discover)
        .flatMap(
            found ->
                connection
                    .calls()
                    .post(
                        found.url(),
                        headers,
                        body,
                        (status, reply) -> {
                          if (status == 404 || status == 405) {
                            cache.forget("", found);
                          }
                          return BoundedHttp.okBody(status, reply);
                        }));
  }

  private Mono<Found> discover() {
    return connection
        .calls()
        .get(new Url(api.url().origin(), METADATA_PATH + api.url().path()), headers(), this::read)
        .timeout(connection.point().timeout().dividedBy(2))
        .doOnNext(url -> last = url)
        .map(url -> new Found(url, SETTLED))
        .onErrorResume(failure -> Mono.just(new Found(last, GUESSED)));
  }

  private Mono<Url> read(int status, Flux<byte[]> body) {
    boolean hasNone = status == 501 || (status >= 300 && status < 500 && status != 429);
    return hasNone ? Mono.just(usual) : BoundedHttp.okBody(status, body).map(this::named);
  }

  private Url named(byte[] metadata) {
    try {
      JsonNode document = BoundedHttp.JSON.readTree(metadata);
      Url server = Url.parse(document.path("policy_decision_point").asString(""));
      Url endpoint = Url.parse(document.path("access_evaluation_endpoint").asString(""));
      if (!new Url(server.origin(), server.basePath()).equals(api.url())) {
        return instead("it is about another server, " + server);
      }
      return api.url().origin().secure() && !endpoint.origin().secure()
          ? instead("its endpoint is not https")
          : endpoint;
    } catch (JacksonException | InvalidRuleException e) {
      return instead(
          "it is not JSON with the URLs policy_decision_point and access_evaluation_endpoint");
    }
  }

  private Url instead(String problem) {
    LOG.warn(
        "decision point {}: the metadata is not used, as {}; asking {}",
        connection.point().name(),
        problem,
        usual);
    return usual;
  }
}
