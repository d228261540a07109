package dev.gatehouse.gateway.reply.console;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.google.common.collect.Maps;
import dev.gatehouse.config.console.BuiltInArea;
import dev.gatehouse.config.keys.Secrets;
import dev.gatehouse.gateway.authenticate.session.SessionCookies;
import dev.gatehouse.gateway.exchange.Exchange;
import dev.gatehouse.gateway.exchange.Refusal;
import dev.gatehouse.gateway.exchange.Replies;
import dev.gatehouse.gateway.exchange.RequestTraits;
import dev.gatehouse.gateway.exchange.SmallBody;
import dev.gatehouse.gateway.exchange.Stage;
import dev.gatehouse.gateway.exchange.StageResult;
import dev.gatehouse.gateway.observe.Audit;
import dev.gatehouse.gateway.reply.visibility.CallerViews;
import dev.gatehouse.pages.RequestKind;
import dev.gatehouse.pages.WindowIsolation;
import dev.gatehouse.policy.path.BadTargetException;
import dev.gatehouse.policy.path.Target;
import io.netty.handler.codec.http.HttpHeaders;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import reactor.core.scheduler.Schedulers;

/**
 * Hands an allowed request to the console's pages.
 *
 * @param console gives null while the console is starting
 */
public record ConsoleStage(Supplier<@Nullable ConsolePages> console, CallerViews views, Audit audit)
    implements Stage {
  private static final String FORM_TOKEN = "_csrf";

  @Override
  public StageResult run(Exchange exchange) {
    Replies.requireMethod(exchange, "GET", "HEAD", "POST");
    // The application shares this origin. Its scripts must not read the console in an admin's name.
    HttpHeaders headers = exchange.request().requestHeaders();
    if (RequestKind.of(headers::get) != RequestKind.PAGE) {
      throw Refusal.CROSS_ORIGIN.because("The console opens only as a page of its own.");
    }
    WindowIsolation.headers(headers.get("User-Agent")).forEach(exchange.response()::header);
    ConsolePages pages = console.get();
    if (pages == null) {
      throw Refusal.NOT_READY.because("The console is still starting. Try again in a moment.");
    }
    return new StageResult.Answer(
        SmallBody.read(exchange)
            .map(body -> request(exchange, body))
            .publishOn(Schedulers.boundedElastic())
            .map(pages::answer)
            .flatMap(
                page ->
                    Replies.html(
                        exchange, page.status(), page.headers(), page.html().getBytes(UTF_8))));
  }

  private ConsolePages.PageRequest request(Exchange exchange, byte[] body) {
    Target target = exchange.canonical().target();
    boolean isPost = !RequestTraits.isGetOrHead(exchange);
    Map<String, String> parameters;
    try {
      Target form =
          isPost ? new Target(target.host(), target.path(), new String(body, ISO_8859_1)) : target;
      parameters = Maps.transformValues(form.parameters(), values -> values.get(0));
    } catch (BadTargetException e) {
      throw Refusal.BAD_REQUEST.because("The form " + e.getMessage() + ".");
    }
    String token = SessionCookies.formToken(exchange);
    if (isPost && !Secrets.same(token, parameters.get(FORM_TOKEN))) {
      throw Refusal.CROSS_ORIGIN.because(
          "This form is from another site or an earlier session. Open the page again.");
    }
    List<String> segments = target.path().plain().segments();
    return new ConsolePages.PageRequest(
        isPost,
        segments.subList(
            Math.min(segments.size(), BuiltInArea.Kind.CONSOLE.path().segments().size()),
            segments.size()),
        parameters,
        requireNonNull(exchange.person()).login(),
        token,
        views.people(exchange),
        (reason, to) -> audit.console(exchange, reason, to));
  }
}
