package dev.gatehouse.gateway.guard.waf.modsecurity;

import com.google.common.collect.ArrayListMultimap;
import com.google.common.collect.ListMultimap;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;

/**
 * The results that one engine thread has for the event loops. Waking a loop for each result costs a
 * quarter of the throughput when the two share a core, so a busy thread hands them over several at
 * a time.
 */
final class ResultQueue {
  private static final long LONGEST_WAIT_NANOS = TimeUnit.MILLISECONDS.toNanos(10);

  private final ListMultimap<Executor, Runnable> waiting = ArrayListMultimap.create();
  private long since;

  void add(Executor loop, Runnable result) {
    if (waiting.isEmpty()) {
      since = System.nanoTime();
    }
    waiting.put(loop, result);
  }

  void sendIfDue() {
    if (System.nanoTime() - since >= LONGEST_WAIT_NANOS) {
      send();
    }
  }

  void send() {
    for (Executor loop : List.copyOf(waiting.keySet())) {
      List<Runnable> results = waiting.removeAll(loop);
      // The loop runs each as a task of its own, so that one that fails takes no other with it.
      loop.execute(() -> results.forEach(loop::execute));
    }
  }
}
