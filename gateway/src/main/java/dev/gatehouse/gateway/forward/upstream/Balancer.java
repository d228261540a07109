package dev.gatehouse.gateway.forward.upstream;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;

/** Takes a route's upstreams in turn. */
public final class Balancer {
  private final List<Upstream> upstreams;
  private final AtomicInteger turn = new AtomicInteger();

  public Balancer(List<Upstream> upstreams) {
    this.upstreams = upstreams;
  }

  /** Each upstream once, starting with the one whose turn it is. */
  public Iterator<Upstream> candidates() {
    if (upstreams.size() == 1) {
      return upstreams.iterator();
    }
    // Turns go round those that work; else the one after a broken one would get a double share.
    List<Upstream> working = new ArrayList<>();
    List<Upstream> order = new ArrayList<>();
    upstreams.forEach(upstream -> (upstream.isOpen() ? order : working).add(upstream));
    Collections.rotate(working, -(turn.getAndIncrement() & Integer.MAX_VALUE));
    // An open breaker refuses at once, but must be asked to find out that its wait is over.
    order.addAll(working);
    return order.iterator();
  }
}
