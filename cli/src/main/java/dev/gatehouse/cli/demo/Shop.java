package dev.gatehouse.cli.demo;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.collect.ImmutableList;
import gg.jte.TemplateEngine;
import gg.jte.output.StringOutput;
import java.util.List;
import java.util.Map;
import org.reactivestreams.Publisher;
import reactor.core.publisher.Mono;
import reactor.netty.DisposableServer;
import reactor.netty.http.server.HttpServer;
import reactor.netty.http.server.HttpServerRequest;
import reactor.netty.http.server.HttpServerResponse;

/** A backend that shows which headers it received. */
public final class Shop implements AutoCloseable {
  /** One page of the shop; {@code rule} puts the demo's configuration for it into words. */
  public record Page(String path, String title, String rule) {}

  /** What the template shows; {@code login} is empty for the anonymous. */
  public record View(
      Page page, List<Page> menu, String login, List<Map.Entry<String, String>> headers) {}

  private static final TemplateEngine TEMPLATES =
      TemplateEngine.createPrecompiled(gg.jte.ContentType.Html);
  private static final Page MISSING =
      new Page(
          "", "No such page", "Gatehouse let this request through, but the shop has nothing here.");
  private static final ImmutableList<Page> PAGES =
      ImmutableList.of(
          new Page("/", "Home", "Open to anyone."),
          new Page("/account", "My account", "Anyone who is signed in."),
          new Page("/customers", "Customers", "Staff only: Alice, Bob and Carol."),
          new Page("/reports", "Reports", "Managers only: Alice."),
          new Page("/finance", "Finance", "Staff whose department is finance: Alice and Carol."));

  private final DisposableServer server =
      HttpServer.create()
          .host("127.0.0.1")
          .port(0)
          .httpRequestDecoder(
              decoder -> decoder.maxInitialLineLength(32 * 1024).maxHeaderSize(128 * 1024))
          .handle(Shop::answer)
          .bindNow();

  public static boolean isAdded(String header) {
    return header.matches("(?i)eid_user|x-forwarded-.*|x-real-ip|x-request-id");
  }

  public int port() {
    return server.port();
  }

  private static Publisher<Void> answer(HttpServerRequest request, HttpServerResponse response) {
    String path = request.uri().replaceFirst("(?<=.)/?(\\?.*)?$", "");
    Page page =
        PAGES.stream()
            .filter(candidate -> candidate.path().equalsIgnoreCase(path))
            .findFirst()
            .orElse(MISSING);
    StringOutput html = new StringOutput();
    TEMPLATES.render(
        "shop.jte",
        new View(
            page,
            PAGES,
            request.requestHeaders().get("eid_user", ""),
            request.requestHeaders().entries()),
        html);
    return response
        .status(page.equals(MISSING) ? 404 : 200)
        .header("Content-Type", "text/html; charset=utf-8")
        .header("Cache-Control", "no-store")
        .sendString(Mono.just(html.toString()), UTF_8);
  }

  @Override
  public void close() {
    server.disposeNow();
  }
}
