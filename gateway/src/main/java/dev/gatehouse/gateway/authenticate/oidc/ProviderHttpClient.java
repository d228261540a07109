package dev.gatehouse.gateway.authenticate.oidc;

import dev.gatehouse.config.signin.Oidc;
import dev.gatehouse.config.values.Url;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.springframework.core.ParameterizedTypeReference;
import org.springframework.http.MediaType;
import org.springframework.http.client.reactive.ReactorClientHttpConnector;
import org.springframework.web.reactive.function.client.ClientRequest;
import org.springframework.web.reactive.function.client.ClientResponse;
import org.springframework.web.reactive.function.client.WebClient;
import reactor.core.publisher.Mono;
import reactor.netty.http.client.HttpClient;

/**
 * Calls to the provider. They go to its internal address if it has one, and are bounded in time and
 * size.
 */
final class ProviderHttpClient {
  static final Duration TIMEOUT = Duration.ofSeconds(5);
  private static final int MAX_ANSWER_BYTES = 1024 * 1024;
  private static final ParameterizedTypeReference<Map<String, Object>> JSON =
      new ParameterizedTypeReference<>() {};

  private final WebClient web;
  private final String publicBase;
  private final String internalBase;

  ProviderHttpClient(Oidc settings, HttpClient http, List<ProviderCallHeader> headers) {
    URI discovery = settings.discovery();
    Url internal = settings.internal();
    boolean withPath = internal != null && !internal.basePath().isEmpty();
    this.publicBase =
        discovery.getScheme()
            + "://"
            + discovery.getRawAuthority()
            + (withPath ? discovery.getRawPath().replace(Oidc.DISCOVERY_PATH, "") : "");
    this.internalBase = internal == null ? publicBase : internal.origin() + internal.basePath();
    this.web =
        WebClient.builder()
            .clientConnector(new ReactorClientHttpConnector(http))
            .codecs(codecs -> codecs.defaultCodecs().maxInMemorySize(MAX_ANSWER_BYTES))
            .filter(
                (request, next) -> {
                  URI url = URI.create(rebase(request.url().toString(), publicBase, internalBase));
                  ClientRequest.Builder sent = ClientRequest.from(request).url(url);
                  headers.stream()
                      .filter(own -> own.isFor(url))
                      .forEach(own -> sent.headers(all -> all.set(own.name(), own.value())));
                  if (internal != null) {
                    sent.header("X-Forwarded-Host", discovery.getRawAuthority())
                        .header("X-Forwarded-Proto", discovery.getScheme());
                  }
                  return next.exchange(sent.build()).flatMap(ProviderHttpClient::unlessDown);
                })
            .build();
  }

  private static Mono<ClientResponse> unlessDown(ClientResponse response) {
    int status = response.statusCode().value();
    return status < 500 && status != 429 && status != 404 && status / 100 != 3
        ? Mono.just(response)
        : response
            .releaseBody()
            .then(Mono.error(ProviderFailure.unavailable("it answered with status " + status)));
  }

  private static String rebase(String url, String from, String to) {
    return (url + "/").startsWith(from + "/") ? to + url.substring(from.length()) : url;
  }

  /** An address that browsers can reach, in case the provider named its internal one. */
  String forBrowsers(String url) {
    return rebase(url, internalBase, publicBase);
  }

  WebClient web() {
    return web;
  }

  /** {@code what} names the endpoint in messages. */
  Mono<Map<String, Object>> json(String what, WebClient.RequestHeadersSpec<?> request) {
    return request
        .accept(MediaType.APPLICATION_JSON, MediaType.ALL)
        .exchangeToMono(
            response ->
                response.statusCode().is2xxSuccessful()
                    ? response.bodyToMono(JSON)
                    : Mono.error(
                        ProviderFailure.unavailable(
                            "it answered with status "
                                + response.statusCode().value()
                                + (what.equals("introspection")
                                        && response.statusCode().value() == 401
                                    ? "; check client-id and client-secret"
                                    : ""))))
        .single()
        .timeout(TIMEOUT)
        .onErrorMap(
            failure ->
                ProviderFailure.unavailable(
                    what + ": " + ProviderFailure.of(failure).getMessage()));
  }
}
