package dev.gatehouse.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.agent.GatehouseFilter;
import dev.gatehouse.e2e.harness.ClockedProduct;
import dev.gatehouse.gateway.testing.Loopback;
import dev.gatehouse.gateway.testing.Reply;
import dev.gatehouse.gateway.testing.Visitor;
import jakarta.servlet.http.HttpServlet;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.apache.catalina.startup.Tomcat;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The servlet filter in a real Tomcat, behind the gateway. */
class AgentIT {
  private static final String SHOP = "http://shop.test";

  @TempDir Path directory;

  private static final class Who extends HttpServlet {
    private static final long serialVersionUID = 1L;

    @Override
    protected void doGet(HttpServletRequest request, HttpServletResponse response)
        throws IOException {
      response.setCharacterEncoding("UTF-8");
      response.setHeader("Seen", request.getHeader("X-Gatehouse-Assertion"));
      response
          .getWriter()
          .print(
              request.getRemoteUser()
                  + " "
                  + request.getUserPrincipal()
                  + " "
                  + request.isUserInRole("a,b")
                  + " "
                  + request.isUserInRole("a"));
    }
  }

  private static void deploy(Tomcat tomcat, String path, Map<String, String> parameters) {
    org.apache.catalina.Context context = tomcat.addContext(path, null);
    Tomcat.addServlet(context, "who", new Who()).addMapping("/*");
    var filter = new org.apache.tomcat.util.descriptor.web.FilterDef();
    filter.setFilterName("gatehouse");
    filter.setFilterClass(GatehouseFilter.class.getName());
    parameters.forEach(filter::addInitParameter);
    context.addFilterDef(filter);
    var mapping = new org.apache.tomcat.util.descriptor.web.FilterMap();
    mapping.setFilterName("gatehouse");
    mapping.addURLPattern("/*");
    context.addFilterMap(mapping);
  }

  @Test
  void theBackendKnowsThePersonAndRefusesWhatGoesAround() throws Exception {
    int port = Loopback.freePort();
    String direct = "http://127.0.0.1:" + port;
    Tomcat tomcat = new Tomcat();
    try (ClockedProduct product =
        new ClockedProduct(
            directory,
            """
        applications:
          - {name: shop, url: "http://shop.test", upstream: "%1$s", assertion: true, unmatched: signed-in, subcomponents: [{name: open, prefix: /signed/open, allow: anyone}]}
          - {name: other, url: "http://127.0.0.1:${PORT}", upstream: "%1$s", assertion: true, unmatched: signed-in}
        roles: {"a,b": {users: [zoë+1]}}
        users: [{login: zoë+1, password: "${HASH}"}]
        """
                .formatted(direct))) {
      String other = "http://127.0.0.1:" + product.port();
      tomcat.setBaseDir(directory.toString());
      tomcat.setPort(port);
      tomcat.getConnector().setProperty("address", "127.0.0.1");
      Path keys =
          Files.writeString(
              directory.resolve("keys.json"),
              product.visitor().get(SHOP + "/.gatehouse/jwks.json").body());
      deploy(
          tomcat, "/signed", Map.of("url", SHOP, "keys", keys.toString(), "public-paths", "/open"));
      deploy(tomcat, "/fetched", Map.of("url", other));
      deploy(tomcat, "/trusting", Map.of("trusted-addresses", "::1, 127.0.0.0/8"));
      deploy(tomcat, "/unset", Map.of());
      tomcat.start();

      Visitor zoe = product.visitor();
      String expected = "zoë+1 zoë+1 true false";
      Reply signed = zoe.signIn(SHOP + "/signed/", "zoë+1");
      assertThat(signed.body()).isEqualTo(expected);
      assertThat(zoe.get(SHOP + "/trusting/").body()).isEqualTo(expected);
      assertThat(zoe.navigate(other + "/fetched/").body()).isEqualTo(expected);
      assertThat(product.visitor().get(SHOP + "/signed/open/x").body())
          .isEqualTo("null null false false");
      assertThat(zoe.get(SHOP + "/unset/").status()).isEqualTo(404);

      String real = signed.header("Seen");
      Visitor around = product.visitor("eid_user: admin");
      for (String path : List.of("/signed/", "/signed/open/../x")) {
        assertThat(around.get(direct + path).status()).as(path).isEqualTo(401);
      }
      assertThat(around.get(direct + "/trusting/", "eid_user: bob").status()).isEqualTo(401);
      assertThat(around.get(direct + "/fetched/", "X-Gatehouse-Assertion: " + real).status())
          .as("for another application")
          .isEqualTo(401);
    } finally {
      tomcat.stop();
      tomcat.destroy();
    }
  }
}
