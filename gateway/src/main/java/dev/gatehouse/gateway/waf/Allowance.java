package dev.gatehouse.gateway.waf;

import java.util.concurrent.atomic.AtomicLong;

/** One request's share of the memory for bodies that are held back for inspection. */
final class Allowance {
  static final long TOTAL = Runtime.getRuntime().maxMemory() / 4;

  private final AtomicLong heldByAll;
  private long held;
  private boolean ended;

  Allowance(AtomicLong heldByAll) {
    this.heldByAll = heldByAll;
  }

  /** Takes more, if there is that much. */
  synchronized boolean take(int bytes) {
    if (ended
        || heldByAll.getAndUpdate(all -> all + bytes > TOTAL ? all : all + bytes) + bytes > TOTAL) {
      return false;
    }
    held += bytes;
    return true;
  }

  synchronized void end() {
    heldByAll.addAndGet(-held);
    held = 0;
    ended = true;
  }
}
