package dev.gatehouse.gateway.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** A response. */
@SuppressWarnings("ArrayRecordComponent")
public record Reply(Head head, byte[] bytes) {
  public int status() {
    return Integer.parseInt(head.second());
  }

  public String header(String name) {
    return head.get(name);
  }

  public String body() {
    return new String(bytes, UTF_8);
  }

  public JsonNode json() {
    return JsonMapper.shared().readTree(bytes);
  }

  /**
   * Of a page of metrics: the sum of the samples whose name and labels start with {@code prefix}.
   */
  public double sumOfSamples(String prefix) {
    return body()
        .lines()
        .filter(line -> line.startsWith(prefix))
        .mapToDouble(line -> Double.parseDouble(line.substring(line.lastIndexOf(' '))))
        .sum();
  }

  /** The status and the reason code of one of Gatehouse's own refusals, like "403 no_grant". */
  public String refusal() {
    return status()
        + ("application/problem+json".equals(header("Content-Type"))
            ? " " + json().get("reason").asString()
            : "");
  }

  @Override
  public String toString() {
    return head + "\n" + body();
  }
}
