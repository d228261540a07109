package dev.gatehouse.gateway.testing;

import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.Stream;

/** Runs the same call several times at once. */
public final class Crowd {
  private Crowd() {}

  public static <T> List<Future<T>> start(int size, Callable<T> call) {
    ExecutorService threads = Executors.newFixedThreadPool(size);
    try {
      return Stream.generate(() -> threads.submit(call)).limit(size).toList();
    } finally {
      threads.shutdown();
    }
  }
}
