package dev.gatehouse.e2e.faults;

import com.google.common.collect.ConcurrentHashMultiset;
import com.google.common.collect.ImmutableList;
import com.google.common.collect.Multiset;
import com.google.common.collect.TreeMultiset;
import com.google.common.util.concurrent.RateLimiter;
import dev.gatehouse.gateway.testing.Crowd;
import dev.gatehouse.gateway.testing.Reply;
import dev.gatehouse.gateway.testing.Wire;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Requests at a fixed pace. Each connection carries everyone's in turn, all with a forged identity.
 */
final class Load implements AutoCloseable {
  private static final int CONNECTIONS_PER_NODE = 8;
  private static final int PER_SECOND = 400;
  private static final ImmutableList<Who> EVERYONE = ImmutableList.copyOf(Who.values());

  private final RateLimiter pace = RateLimiter.create(PER_SECOND);
  private final Multiset<Integer> statuses = ConcurrentHashMultiset.create();
  private final AtomicLong marks = new AtomicLong();
  private final List<Future<Void>> clients = new ArrayList<>();
  private final Findings findings;
  private final Instant latestEnd;
  private volatile boolean running = true;

  Load(List<Node> nodes, Findings findings, Instant latestEnd) {
    this.findings = findings;
    this.latestEnd = latestEnd;
    nodes.forEach(
        node -> clients.addAll(Crowd.start(CONNECTIONS_PER_NODE, () -> keepAsking(node))));
  }

  private Void keepAsking(Node node) {
    while (running && Instant.now().isBefore(latestEnd)) {
      pace.acquire();
      try (Wire wire = new Wire(node.product().port())) {
        for (int count = 0; count < 200 && running && ask(node, wire); count++) {
          pace.acquire();
        }
      } catch (IOException cut) {
        statuses.add(0);
      }
    }
    return null;
  }

  /** Says whether the connection stays open. */
  private boolean ask(Node node, Wire wire) throws IOException {
    long number = marks.incrementAndGet();
    Random random = new Random(number * 0x9e3779b97f4a7c15L);
    Who who = EVERYONE.get(random.nextInt(EVERYONE.size()));
    String path = Who.PATHS.get(random.nextInt(Who.PATHS.size()));
    String mark = who + " " + number;
    String body = !path.startsWith("/todos") && random.nextInt(4) == 0 ? mark : "";
    Reply reply =
        wire.send(
                String.join(
                    "\r\n",
                    (body.isEmpty() ? "GET " : "POST ") + path + " HTTP/1.1",
                    "Host: shop.test",
                    node.cookies().get(who),
                    "X-Sender: " + who,
                    "X-Mark: " + mark,
                    "eid_user: ann",
                    "Content-Length: " + body.length(),
                    "",
                    body))
            .reply(false);
    statuses.add(reply.status());
    findings.unless(
        reply.status() != 200 || (who.mayReach(path) && reply.body().equals(mark)),
        mark + " got a wrong reply",
        reply);
    findings.unless(
        List.of(who.status(path), 401, 502, 503, 504).contains(reply.status()),
        mark + " got a wrong status",
        reply);
    return !"close".equalsIgnoreCase(reply.header("Connection"));
  }

  long sent() {
    return marks.get();
  }

  /** How often each came. 0 stands for a connection that was cut. */
  Multiset<Integer> statuses() {
    return TreeMultiset.create(statuses);
  }

  @Override
  public void close() throws Exception {
    running = false;
    for (Future<Void> client : clients) {
      client.get();
    }
  }
}
