package dev.gatehouse.e2e.review;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Multiset;
import com.google.common.collect.TreeMultiset;
import com.google.common.net.InetAddresses;
import dev.gatehouse.config.SettingsLoader;
import dev.gatehouse.e2e.harness.Product;
import dev.gatehouse.gateway.testing.Backend;
import dev.gatehouse.gateway.testing.Reply;
import dev.gatehouse.gateway.testing.Visitor;
import dev.gatehouse.review.Policy;
import dev.gatehouse.review.RandomPolicy;
import dev.gatehouse.review.explain.DescribedRequest;
import dev.gatehouse.review.explain.Explainer;
import dev.gatehouse.review.explain.Explanation;
import dev.gatehouse.review.explain.ExplanationText;
import dev.gatehouse.review.explain.Requester;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Sends random requests to the running proxy under random policies, and asks {@code explain} about
 * each.
 */
class ExplainAgreesIT {
  private static final String TRUST = "  trusted-proxies: [127.0.0.1]\n";

  @Test
  void explainSaysWhatTheProxyDoes(@TempDir Path directory) throws Exception {
    Multiset<String> seen = TreeMultiset.create();
    try (Backend backend = new Backend()) {
      String routes =
          """
          allow-encoded-slash: true, upstream: "%1$s", routes: [{path: /a, upstream: "%1$s/inner"},
              {path: /b, upstream: "%1$s", filters: ["StripPrefix=1", "PrefixPath=/p"]},
              {path: /ab, upstream: "%1$s", filters: ["RewritePath=/ab/(?<rest>.*), /r/$\\\\{rest}"]}]\
          """
              .formatted(backend.url());
      try (Product product =
          new Product(
              directory,
              TRUST + new RandomPolicy(0).yaml(routes).replace(", disabled: true", ""))) {
        List<Visitor> visitors = new ArrayList<>();
        for (int who = 0; who < RandomPolicy.PEOPLE - 1; who++) {
          visitors.add(product.visitor());
          visitors.get(who).signIn("http://shop.test/.gatehouse/sign-in", "u" + who);
        }
        visitors.add(product.visitor());
        for (int seed = 1; seed <= 40; seed++) {
          RandomPolicy random = new RandomPolicy(seed);
          String yaml = TRUST + random.yaml(routes);
          product.reload(yaml);
          Policy policy =
              Policy.of(
                  SettingsLoader.loadRules(
                      product.file(), Map.of("PORT", "1", "MANAGEMENT_PORT", "2")),
                  List.of());
          for (int i = 0; i < 64; i++) {
            int who = i % visitors.size();
            DescribedRequest request = someRequest(random);
            Explanation said =
                new Explainer(policy.settings().roles())
                    .explain(
                        policy,
                        who == visitors.size() - 1
                            ? Requester.ANONYMOUS
                            : Requester.named("u" + who),
                        request);
            compare(
                said,
                request,
                visitors.get(who),
                backend,
                "seed " + seed + ": " + request + "\n" + yaml + ExplanationText.of(said));
            seen.add(said.reason());
          }
        }
      }
    }
    assertThat(seen.elementSet())
        .contains(
            "granted",
            "no_grant",
            "deny_rule",
            "unmatched",
            "unmatched_allowed",
            "public_extension",
            "sign_in_needed",
            "second_factor_needed",
            "condition_error",
            "bad_request");
  }

  private static DescribedRequest someRequest(RandomPolicy random) {
    Supplier<String> segment =
        () ->
            random.pick(
                "/a", "/a", "/b", "/ab", "/A", "/c", "/u1", "/f.css", "/%61", "/a;b", "//b",
                "/a%2Fb", "/é", "");
    String path = segment.get() + segment.get() + random.pick("", "", "", "/", "/c", "/..");
    return new DescribedRequest(
        random.pick("GET", "GET", "POST", "DELETE"),
        "http://"
            + random.pick("shop.test", "SHOP.test.")
            + (path.isEmpty() ? "/" : path.replace("é", "%C3%A9"))
            + random.pick("", "?q=1", "?q=1&q=2"),
        random.pick("", "", "", "POST").isEmpty()
            ? Map.of()
            : Map.of("X-HTTP-Method-Override", "POST"),
        InetAddresses.forString(random.pick("10.1.0.1", "10.2.0.1", "192.0.2.1")),
        Instant.now());
  }

  private static void compare(
      Explanation said, DescribedRequest request, Visitor visitor, Backend backend, String context)
      throws IOException {
    List<String> headers =
        new ArrayList<>(
            List.of(
                visitor.cookieHeader("shop.test"),
                "X-Forwarded-For: " + InetAddresses.toAddrString(request.address())));
    request.headers().forEach((name, value) -> headers.add(name + ": " + value));
    Reply reply =
        visitor.send(request.method(), request.url(), null, headers.toArray(String[]::new));
    if (!said.allows()) {
      assertThat(reply.refusal()).as(context).endsWith(" " + said.reason());
      return;
    }
    assertThat(reply.body()).as(context).isEqualTo("ok");
    assertThat(said.forwarding().urls())
        .as(context)
        .containsExactly(backend.url() + backend.last().second());
    for (String name :
        List.of(
            "eid_user",
            "X-Forwarded-Groups",
            "X-Forwarded-Roles",
            "X-Forwarded-Email",
            "X-Real-IP",
            "X-Forwarded-Host",
            "X-Forwarded-Proto")) {
      assertThat(said.forwarding().headers().get(name))
          .as(name + "\n" + context)
          .isEqualTo(backend.last().get(name));
    }
  }
}
