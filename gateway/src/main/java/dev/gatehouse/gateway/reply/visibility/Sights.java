package dev.gatehouse.gateway.reply.visibility;

import com.google.common.collect.Maps;
import com.google.common.primitives.Ints;
import dev.gatehouse.config.Settings;
import dev.gatehouse.config.applications.Application;
import dev.gatehouse.gateway.exchange.CanonicalRequest;
import dev.gatehouse.gateway.exchange.Exchange;
import dev.gatehouse.gateway.exchange.Refusal;
import dev.gatehouse.gateway.exchange.ReplyRewriter;
import dev.gatehouse.policy.decision.RecordsAt;
import dev.gatehouse.policy.facts.DirectoryView;
import dev.gatehouse.policy.role.HeldRoles;
import dev.gatehouse.policy.visibility.View;
import dev.gatehouse.policy.visibility.Visibility;
import io.netty.handler.codec.http.HttpHeaderNames;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Semaphore;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;

/** What people see under one configuration: of backends' replies, and of the people list. */
public final class Sights {
  /** Shared by all configurations. Filtering needs a few times as much again. */
  private static final Semaphore MEMORY =
      new Semaphore(Ints.saturatedCast(Runtime.getRuntime().maxMemory() / 8));

  private final Settings settings;
  private final DirectoryView directory;

  public Sights(Settings settings, DirectoryView directory) {
    this.settings = settings;
    this.directory = directory;
  }

  /**
   * Calls {@code forward} with the filter for this request's reply, or with null if it needs none.
   */
  public Mono<Void> around(
      Exchange exchange,
      Application application,
      HeldRoles roles,
      Function<@Nullable ReplyRewriter, Mono<Void>> forward) {
    List<RecordsAt> places = application.rules().visibility(exchange.canonical().target().path());
    if (places.isEmpty()) {
      return forward.apply(null);
    }
    CanonicalRequest canonical = exchange.canonical();
    EffectiveMethods methods =
        EffectiveMethods.of(canonical.method(), canonical.headers(), canonical.target().query());
    if (methods.named().contains("HEAD")) {
      // Its status would tell whether a hidden record is there.
      exchange.response().header(HttpHeaderNames.ALLOW, "GET");
      throw Refusal.METHOD_NOT_ALLOWED.because("This address takes GET, but not HEAD.");
    }
    if (exchange.isWebSocket()) {
      throw ReplyFilter.refusal("would be a WebSocket");
    }
    Map<RecordsAt, View> views =
        Maps.toMap(
            places,
            place ->
                settings.visibility().viewOf(place.type(), exchange.person(), roles, directory));
    BufferedReplies replies =
        new BufferedReplies(
            places.stream().mapToInt(RecordsAt::maxSize).min().orElseThrow(), MEMORY);
    return forward
        .apply(new ReplyFilter(views, methods, replies))
        .doFinally(signal -> replies.release());
  }

  public PeopleList people(Exchange exchange, HeldRoles roles) {
    return new PeopleList(
        settings.users(),
        directory,
        settings.visibility().viewOf(Visibility.PERSON, exchange.person(), roles, directory));
  }
}
