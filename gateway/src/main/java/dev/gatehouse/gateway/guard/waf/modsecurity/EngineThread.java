package dev.gatehouse.gateway.guard.waf.modsecurity;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.sun.jna.Memory;
import com.sun.jna.Pointer;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One thread with an engine of its own. A transaction stays on one thread from start to end.
 *
 * <p>Threads share rules but not engines, since an engine reads its collections, such as {@code
 * ip}, without a lock.
 */
final class EngineThread implements Executor {
  /** The library's parsers and regular expressions recurse, and overflow is fatal there. */
  private static final long STACK_BYTES = 16 << 20;

  private final Pointer engine = LibModSecurity.msc_init();
  private final Memory intervention = new Memory(32);
  private final List<String> messages = new ArrayList<>();
  private final LibModSecurity.Log log =
      (data, message) -> messages.add(message.getString(0, ISO_8859_1.name()));
  private final AtomicInteger tasks = new AtomicInteger();
  private final ResultQueue results = new ResultQueue();
  private final ExecutorService thread;

  EngineThread(String name) {
    LibModSecurity.msc_set_log_cb(engine, log);
    this.thread =
        Executors.newSingleThreadExecutor(
            work -> {
              Thread worker = new Thread(null, work, name, STACK_BYTES);
              worker.setDaemon(true);
              return worker;
            });
  }

  @Override
  public void execute(Runnable task) {
    tasks.incrementAndGet();
    thread.execute(
        () -> {
          try {
            task.run();
          } finally {
            if (tasks.decrementAndGet() == 0) {
              results.send();
            } else {
              results.sendIfDue();
            }
          }
        });
  }

  /** How many tasks are waiting or running. */
  int load() {
    return tasks.get();
  }

  ResultQueue results() {
    return results;
  }

  Pointer engine() {
    return engine;
  }

  /** Hands over what rules have logged since the last call. */
  void drain(Consumer<String> reader) {
    messages.forEach(reader);
    messages.clear();
  }

  /** What a rule wants done instead of going on, if any does. */
  @Nullable Intervention intervention(Pointer transaction) {
    // struct { int status; int pause; char *url; char *log; int disruptive; }
    intervention.clear();
    if (LibModSecurity.msc_intervention(transaction, intervention) == 0) {
      return null;
    }
    messages.add(LibModSecurity.take(intervention.getPointer(16)));
    return new Intervention(
        intervention.getInt(0), LibModSecurity.take(intervention.getPointer(8)));
  }
}
