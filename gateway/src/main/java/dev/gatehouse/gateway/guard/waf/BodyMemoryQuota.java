package dev.gatehouse.gateway.guard.waf;

import java.util.concurrent.atomic.AtomicLong;

/**
 * One request's share of the memory for bodies that are held back for inspection. Large uploads can
 * take only half of it, since the engine keeps several copies of each outside the heap. The last
 * quarter is for responses, so that stalled uploads stop no page from loading.
 */
final class BodyMemoryQuota {
  static final long TOTAL = Runtime.getRuntime().maxMemory() / 4;
  static final long FOR_LARGE_UPLOADS = TOTAL / 2;
  private static final int SMALL_BYTES = 64 << 10;

  private final AtomicLong heldByAll;
  private long held;
  private boolean ended;

  BodyMemoryQuota(AtomicLong heldByAll) {
    this.heldByAll = heldByAll;
  }

  synchronized boolean takeForRequest(int bytes) {
    return take(bytes, held + bytes > SMALL_BYTES ? FOR_LARGE_UPLOADS : TOTAL * 3 / 4);
  }

  synchronized boolean takeForResponse(int bytes) {
    return take(bytes, TOTAL);
  }

  private boolean take(int bytes, long ceiling) {
    if (ended
        || heldByAll.getAndUpdate(all -> all + bytes > ceiling ? all : all + bytes) + bytes
            > ceiling) {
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
