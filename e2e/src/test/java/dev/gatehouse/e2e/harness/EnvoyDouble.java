package dev.gatehouse.e2e.harness;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.gatehouse.gateway.testing.Backend;
import dev.gatehouse.gateway.testing.Head;
import dev.gatehouse.gateway.testing.Loopback;
import dev.gatehouse.gateway.testing.Reply;
import dev.gatehouse.gateway.testing.Wire;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.ServerSocket;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.snakeyaml.engine.v2.api.Load;
import org.snakeyaml.engine.v2.api.LoadSettings;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/**
 * Stands in for Envoy: it reads a configuration's routes and header lists, and does with them what
 * Envoy's documentation says of an HTTP {@code ext_authz} service. It checks nothing else in it.
 */
public final class EnvoyDouble implements AutoCloseable {
  private static final String AUTHZ = "envoy.filters.http.ext_authz";
  private static final Set<String> ALWAYS_ASKED_WITH = Set.of("host", "authorization");
  private static final Set<String> FRAMING =
      Set.of("connection", "content-length", "transfer-encoding");
  private static final String CLIENT = Loopback.ADDRESS.getHostAddress();

  private final JsonNode clusters;
  private final JsonNode hosts;
  private final JsonNode authz;
  private final Backend listener;

  public EnvoyDouble(String configuration, int port) throws IOException {
    JsonNode resources =
        JsonMapper.shared()
            .valueToTree(new Load(LoadSettings.builder().build()).loadFromString(configuration))
            .get("static_resources");
    JsonNode manager = resources.at("/listeners/0/filter_chains/0/filters/0/typed_config");
    this.clusters = resources.get("clusters");
    this.hosts = manager.at("/route_config/virtual_hosts");
    this.authz = named(manager.get("http_filters"), AUTHZ).get("typed_config");
    this.listener = new Backend(new ServerSocket(port, 16, Loopback.ADDRESS));
    listener.otherwise(this::serve);
  }

  private static JsonNode named(JsonNode list, String name) {
    return list.valueStream()
        .filter(one -> one.get("name").asString().equals(name))
        .findFirst()
        .orElseThrow();
  }

  private void serve(Head request, Wire wire) throws IOException {
    ByteArrayOutputStream body = new ByteArrayOutputStream();
    wire.copyBody(request, body);
    Reply reply = answer(request, body.toString(ISO_8859_1));
    wire.send(message(reply.head().line(), headersOf(reply.head()), text(reply)));
  }

  private Reply answer(Head request, String body) throws IOException {
    JsonNode host =
        hosts
            .valueStream()
            .filter(
                one ->
                    one.get("domains")
                        .valueStream()
                        .anyMatch(d -> d.asString().equals(request.get("Host"))))
            .findFirst()
            .orElse(null);
    if (host == null) {
      return direct(404);
    }
    String method = request.line().substring(0, request.line().indexOf(' '));
    String path = request.second().replaceFirst("\\?.*", "");
    JsonNode route =
        host.get("routes")
            .valueStream()
            .filter(one -> fits(one.get("match"), path))
            .findFirst()
            .orElseThrow();
    List<Map.Entry<String, String>> headers = headersOf(request);
    // What use_remote_address does.
    headers.add(Map.entry("x-forwarded-for", CLIENT));
    set(headers, "x-forwarded-proto", "http");
    set(headers, "x-request-id", "from-envoy");

    if (!route.at("/typed_per_filter_config/" + AUTHZ + "/disabled").asBoolean(false)) {
      Reply verdict = ask(method, request.second(), headers);
      if (verdict.status() != 200) {
        return verdict;
      }
      JsonNode copied = authz.at("/http_service/authorization_response/allowed_upstream_headers");
      headersOf(verdict.head()).stream()
          .filter(header -> listed(copied, header.getKey()))
          .forEach(header -> set(headers, header.getKey(), header.getValue()));
    }
    if (route.has("direct_response")) {
      return direct(route.at("/direct_response/status").asInt());
    }
    host.path("request_headers_to_remove")
        .forEach(name -> headers.removeIf(header -> header.getKey().equals(name.asString())));
    host.path("request_headers_to_add").forEach(one -> set(headers, one.get("header")));
    return send(route.at("/route/cluster"), method, request.second(), headers, body);
  }

  private Reply ask(String method, String target, List<Map.Entry<String, String>> headers)
      throws IOException {
    JsonNode service = authz.get("http_service");
    List<Map.Entry<String, String>> asked = new ArrayList<>(headers);
    asked.removeIf(
        header ->
            !ALWAYS_ASKED_WITH.contains(header.getKey())
                && !listed(authz.path("allowed_headers"), header.getKey()));
    service.at("/authorization_request/headers_to_add").forEach(one -> set(asked, one));
    return send(
        service.at("/server_uri/cluster"),
        method,
        service.get("path_prefix").asString() + target,
        asked,
        "");
  }

  private static boolean listed(JsonNode list, String name) {
    return list.path("patterns").valueStream().anyMatch(pattern -> fits(pattern, name));
  }

  private static boolean fits(JsonNode matcher, String text) {
    if (matcher.has("safe_regex")) {
      return text.matches(matcher.at("/safe_regex/regex").asString());
    }
    return matcher.has("prefix")
        ? text.startsWith(matcher.get("prefix").asString())
        : text.equals(matcher.get("exact").asString());
  }

  private static void set(List<Map.Entry<String, String>> headers, JsonNode header) {
    set(
        headers,
        header.get("key").asString(),
        header.get("value").asString().replace("%DOWNSTREAM_REMOTE_ADDRESS_WITHOUT_PORT%", CLIENT));
  }

  private static void set(List<Map.Entry<String, String>> headers, String name, String value) {
    headers.removeIf(header -> header.getKey().equals(name));
    headers.add(Map.entry(name, value));
  }

  /** With their names in lower case, as Envoy keeps them. */
  private static List<Map.Entry<String, String>> headersOf(Head head) {
    return head.headers().stream()
        .map(header -> Map.entry(header.getKey().toLowerCase(Locale.ROOT), header.getValue()))
        .filter(header -> !FRAMING.contains(header.getKey()))
        .collect(Collectors.toCollection(ArrayList::new));
  }

  private Reply send(
      JsonNode cluster,
      String method,
      String target,
      List<Map.Entry<String, String>> headers,
      String body)
      throws IOException {
    return Wire.exchange(
        named(clusters, cluster.asString()).findValue("port_value").asInt(),
        message(method + " " + target + " HTTP/1.1", headers, body));
  }

  private static String message(String line, List<Map.Entry<String, String>> headers, String body) {
    return headers.stream()
            .map(header -> header.getKey() + ": " + header.getValue() + "\r\n")
            .collect(Collectors.joining("", line + "\r\n", "content-length: "))
        + body.length()
        + "\r\n\r\n"
        + body;
  }

  private static String text(Reply reply) {
    return new String(reply.bytes(), ISO_8859_1);
  }

  private static Reply direct(int status) {
    return new Reply(new Head("HTTP/1.1 " + status + " X", List.of()), new byte[0]);
  }

  @Override
  public void close() throws IOException {
    listener.close();
  }
}
