package dev.gatehouse.e2e.faults;

import java.util.List;
import java.util.Queue;
import java.util.concurrent.ArrayBlockingQueue;

/** What must never happen, as the backend and the clients have seen it. */
final class Findings {
  private final Queue<String> first = new ArrayBlockingQueue<>(20);

  void unless(boolean fine, String what, Object evidence) {
    if (!fine) {
      first.offer(what + ": " + evidence);
    }
  }

  List<String> all() {
    return List.copyOf(first);
  }
}
