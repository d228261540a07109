package dev.gatehouse.gateway.reply.visibility;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Splitter;
import dev.gatehouse.gateway.exchange.RefusalException;
import dev.gatehouse.gateway.testing.NoPeople;
import dev.gatehouse.policy.InvalidRuleException;
import dev.gatehouse.policy.condition.Expression;
import dev.gatehouse.policy.condition.ExpressionKind;
import dev.gatehouse.policy.decision.Grant;
import dev.gatehouse.policy.decision.RecordLocation;
import dev.gatehouse.policy.role.HeldRoles;
import dev.gatehouse.policy.visibility.Mask;
import dev.gatehouse.policy.visibility.View;
import dev.gatehouse.policy.visibility.Visibility;
import dev.gatehouse.policy.visibility.VisibilityFilter;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.handler.codec.http.DefaultHttpHeaders;
import io.netty.handler.codec.http.HttpHeaders;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Semaphore;
import java.util.stream.Stream;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** Short ways to write views and replies in tests. JSON is written with single quotes. */
final class Filtering {
  static final String JSON = "application/json";

  private Filtering() {}

  /** Each mask is a name or a pointer, and gives a star. */
  static View view(String rows, String... masks) throws InvalidRuleException {
    List<Mask> all =
        Stream.of(masks).map(mask -> new Mask(steps(mask), mask.startsWith("/"), "*")).toList();
    return viewOf(forAnyone(rows, all));
  }

  /** Under two filters of equal priority. */
  static View viewUnderBoth(String rows, String otherRows) throws InvalidRuleException {
    return viewOf(forAnyone(rows, List.of()), forAnyone(otherRows, List.of()));
  }

  /** That of someone for whom the type has no filter. */
  static View withoutFilter() {
    return viewOf(new VisibilityFilter("f", "t", Grant.Who.SIGNED_IN, 1, null, List.of()));
  }

  private static VisibilityFilter forAnyone(String rows, List<Mask> masks)
      throws InvalidRuleException {
    Expression compiled = rows == null ? null : Expression.compile(rows, ExpressionKind.ROWS);
    return new VisibilityFilter("f", "t", Grant.Who.ANYONE, 1, compiled, masks);
  }

  private static View viewOf(VisibilityFilter... filters) {
    return new Visibility(List.of(filters)).viewOf("t", null, HeldRoles.NONE, new NoPeople());
  }

  private static List<String> steps(String pointer) {
    return Splitter.on('/').omitEmptyStrings().splitToList(pointer);
  }

  static ReplyFilter filter(
      String records, boolean guardWrites, View view, EffectiveMethods methods) {
    return new ReplyFilter(
        Map.of(new RecordLocation("t", steps(records), 1024, guardWrites), view),
        methods,
        new BufferedReplies(1024, new Semaphore(4096)));
  }

  /** From a request like "POST?a=1 X-HTTP-Method=DELETE". */
  static EffectiveMethods methods(String request) {
    List<String> words = Splitter.on(' ').splitToList(request);
    HttpHeaders headers = new DefaultHttpHeaders();
    for (String header : words.subList(1, words.size())) {
      List<String> parts = Splitter.on('=').splitToList(header);
      headers.add(parts.get(0), parts.get(1));
    }
    List<String> line = Splitter.on('?').splitToList(words.get(0));
    return EffectiveMethods.of(line.get(0), headers, line.size() > 1 ? line.get(1) : null);
  }

  static HttpHeaders ofType(String type) {
    return type == null
        ? new DefaultHttpHeaders()
        : new DefaultHttpHeaders().add("Content-Type", type);
  }

  static Flux<ByteBuf> body(String text) {
    return Flux.just(Unpooled.copiedBuffer(text.replace('\'', '"'), UTF_8));
  }

  /** What it gives, or else the code with which it refuses. */
  static String outcome(Mono<String> result) {
    return result
        .onErrorResume(RefusalException.class, refused -> Mono.just(refused.code()))
        .block();
  }
}
