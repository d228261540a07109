package dev.gatehouse.e2e.directory;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.e2e.harness.Product;
import dev.gatehouse.gateway.testing.Backend;
import dev.gatehouse.gateway.testing.Programs;
import dev.gatehouse.gateway.testing.Visitor;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class GuardedWritesBehindWafIT {
  private static final String JSON = "Content-Type: application/json";

  @Test
  void theLookUpWaitsForTheFirewallAndTheBodyForTheLookUp(@TempDir Path directory)
      throws Exception {
    Programs.requireModSecurity();
    Files.writeString(
        directory.resolve("rules.conf"),
        """
        SecRuleEngine On
        SecRequestBodyAccess On
        SecRule ARGS "@contains unwanted" "id:1,phase:2,deny,status:403"
        """);
    try (Backend backend = new Backend();
        Product product =
            new Product(
                directory,
                """
                applications:
                  - name: shop
                    url: http://shop.test
                    upstream: %s
                    waf: {rules: rules.conf, body-limit: 64KiB, text-limit: 64KiB, over-limit: pass}
                    subcomponents:
                      - {name: all, allow: anyone, visibility: {type: note, records: "", guard-writes: true}}
                visibility: [{name: open, type: note, for: anyone, rows: record.open}]
                users: [{login: alice, password: "${HASH}"}]
                """
                    .formatted(backend.url()))) {
      backend.answer("/1", 200, "{\"open\":true}", JSON);
      backend.answer("/2", 200, "{\"open\":false}", JSON);
      Visitor visitor = product.visitor();
      String large = "x".repeat(100_000);

      assertThat(visitor.post("http://shop.test/1?q=unwanted", "a=1").refusal())
          .isEqualTo("403 waf_blocked");
      assertThat(backend.requests()).isZero();

      assertThat(visitor.send("PUT", "http://shop.test/2", large).refusal())
          .isEqualTo("404 not_found");
      assertThat(backend.requests()).isOne();
      assertThat(backend.last().line()).startsWith("GET /2 ");

      assertThat(visitor.send("PUT", "http://shop.test/1", large).status()).isEqualTo(200);
      assertThat(backend.lastBody()).isEqualTo(large);
    }
  }
}
