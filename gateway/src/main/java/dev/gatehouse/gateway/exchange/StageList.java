package dev.gatehouse.gateway.exchange;

import static dev.gatehouse.gateway.exchange.StageResult.GO_ON;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableListMultimap;
import java.util.List;

/** Stages that run in order, in a plain loop until one of them must wait or ends the request. */
public final class StageList implements Stage {
  /** The purposes for which a stage runs. */
  public enum Runs {
    ALWAYS(Purpose.values()),
    /** Once for each request: proxied or forward-auth. */
    NOT_ON_RECHECK(Purpose.PROXY, Purpose.FORWARD_AUTH),
    PROXY(Purpose.PROXY),
    FORWARD_AUTH(Purpose.FORWARD_AUTH),
    RECHECK(Purpose.RECHECK);

    private final ImmutableList<Purpose> purposes;

    Runs(Purpose... purposes) {
      this.purposes = ImmutableList.copyOf(purposes);
    }
  }

  /** Collects stages in their order. */
  public static final class Builder {
    private final ImmutableListMultimap.Builder<Purpose, Stage> parts =
        ImmutableListMultimap.builder();

    public void add(Runs runs, Stage stage) {
      runs.purposes.forEach(purpose -> parts.put(purpose, stage));
    }

    public StageList build() {
      return new StageList(parts.build());
    }
  }

  private final ImmutableListMultimap<Purpose, Stage> parts;

  private StageList(ImmutableListMultimap<Purpose, Stage> parts) {
    this.parts = parts;
  }

  public List<Stage> part(Purpose purpose) {
    return parts.get(purpose);
  }

  /** Gives "go on" if each stage has said so. */
  @Override
  public StageResult run(Exchange exchange) {
    return proceed(GO_ON, part(exchange.purpose()), 0, exchange);
  }

  private static StageResult proceed(
      StageResult last, List<Stage> stages, int from, Exchange exchange) {
    StageResult result = last;
    int next = from;
    while (result instanceof StageResult.GoOn && next < stages.size()) {
      result = stages.get(next++).run(exchange);
    }
    int rest = next;
    return result instanceof StageResult.Wait wait && rest < stages.size()
        ? new StageResult.Wait(wait.result().map(came -> proceed(came, stages, rest, exchange)))
        : result;
  }
}
