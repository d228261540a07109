package dev.gatehouse.gateway.reply.visibility;

import com.google.common.collect.ImmutableMap;
import com.google.common.collect.Maps;
import com.google.common.primitives.Ints;
import dev.gatehouse.config.console.BuiltInArea;
import dev.gatehouse.gateway.exchange.Exchange;
import dev.gatehouse.gateway.exchange.Refusal;
import dev.gatehouse.gateway.exchange.Replies;
import dev.gatehouse.gateway.exchange.Stage;
import dev.gatehouse.gateway.exchange.StageResult;
import dev.gatehouse.policy.facts.DirectoryView;
import dev.gatehouse.policy.path.BadTargetException;
import dev.gatehouse.policy.path.Target;
import java.util.List;
import java.util.Map;
import java.util.concurrent.RejectedExecutionException;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Scheduler;
import reactor.core.scheduler.Schedulers;

/** Answers an allowed request for the people list. */
public record PeopleApiStage(CallerViews views) implements Stage {
  private static final int LARGEST_PAGE = 500;

  /** A search goes through everyone, so only so many can run or wait. */
  private static final Scheduler SEARCHING =
      Schedulers.newBoundedElastic(2, 64, "gatehouse-people", 60, true);

  @Override
  public StageResult run(Exchange exchange) {
    Replies.requireMethod(exchange, "GET", "HEAD");
    Target target = exchange.canonical().target();
    if (!BuiltInArea.Kind.PEOPLE_API.path().is(target.path().plain())) {
      throw Refusal.NOT_FOUND.because("Gatehouse has no page at this address.");
    }
    Map<String, String> query;
    try {
      query = Maps.transformValues(target.parameters(), values -> values.get(0));
    } catch (BadTargetException e) {
      throw Refusal.BAD_REQUEST.because("The query " + e.getMessage() + ".");
    }
    int page = number(query, "page", 1, 1_000_000);
    int size = number(query, "size", 50, LARGEST_PAGE);
    PeopleList people = views.people(exchange);
    return new StageResult.Answer(
        Mono.fromSupplier(
                () -> {
                  List<DirectoryView.Entry> found = people.find(query.getOrDefault("q", ""), false);
                  return ImmutableMap.of(
                      "items",
                      found.stream()
                          .skip((page - 1L) * size)
                          .limit(size)
                          .map(people::shown)
                          .toList(),
                      "page",
                      page,
                      "size",
                      size,
                      "total",
                      found.size());
                })
            .subscribeOn(SEARCHING)
            .onErrorMap(
                RejectedExecutionException.class,
                full ->
                    Refusal.RATE_LIMITED.because(
                        "Too many searches are waiting. Try again in a moment."))
            .flatMap(body -> Replies.json(exchange, 200, "application/json", body)));
  }

  private static int number(Map<String, String> query, String name, int usual, int most) {
    Integer number = Ints.tryParse(query.getOrDefault(name, "" + usual));
    if (number == null || number < 1 || number > most) {
      throw Refusal.BAD_REQUEST.because(
          "The parameter " + name + " must be a whole number from 1 to " + most + ".");
    }
    return number;
  }
}
