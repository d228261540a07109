package dev.gatehouse.gateway.guard.waf.modsecurity;

import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * The pool that inspections run on. It lives as long as the process, since the library's own
 * clean-up is global. Only new transactions are turned away, so that each one begun can end.
 */
public final class EnginePool {
  private final List<EngineThread> pool;
  private final int mostTasks;

  public EnginePool(int count, int mostTasks) {
    LibModSecurity.load();
    this.pool =
        IntStream.range(0, count)
            .mapToObj(number -> new EngineThread("gatehouse-waf-" + number))
            .toList();
    this.mostTasks = mostTasks;
  }

  /**
   * A transaction on the least busy thread. Empty if the queue is full, or the rules have been
   * freed.
   */
  public Optional<Transaction> open(RuleSet rules, String id) {
    return load() < mostTasks && rules.retain()
        ? Optional.of(
            new Transaction(
                Collections.min(pool, Comparator.comparingInt(EngineThread::load)), rules, id))
        : Optional.empty();
  }

  public int load() {
    return pool.stream().mapToInt(EngineThread::load).sum();
  }
}
