package dev.gatehouse.gateway.exchange;

import java.util.ArrayList;
import java.util.List;

/** What stages have taken for one request, to be given back however it ends. */
final class ReleaseActions {
  private final List<Runnable> releases = new ArrayList<>(2);
  private boolean released;

  /**
   * The client can leave while a stage runs on another thread. Then {@code release} runs at once.
   */
  void add(Runnable release) {
    synchronized (this) {
      if (!released) {
        releases.add(release);
        return;
      }
    }
    release.run();
  }

  /** The last taken goes first. One that fails does not keep the others. */
  void release() {
    synchronized (this) {
      if (released) {
        return;
      }
      released = true;
    }
    releaseFrom(releases.size() - 1);
  }

  private void releaseFrom(int index) {
    if (index >= 0) {
      try {
        releases.get(index).run();
      } finally {
        releaseFrom(index - 1);
      }
    }
  }
}
