package dev.gatehouse.e2e.faults;

import static java.util.Objects.requireNonNullElse;

import dev.gatehouse.gateway.testing.Backend;
import dev.gatehouse.gateway.testing.Head;
import dev.gatehouse.gateway.testing.Loopback;
import dev.gatehouse.gateway.testing.Wire;
import java.io.IOException;
import java.net.ServerSocket;
import java.util.List;
import java.util.concurrent.atomic.LongAdder;

/** Checks each request against who really sent it, and answers with the request's own mark. */
final class CheckingBackend implements AutoCloseable {
  private static final String LARGE = Backend.response(200, "x".repeat(8 << 20));

  private final int port = Loopback.freePort();
  private final Findings findings;
  private final LongAdder checked = new LongAdder();
  private Backend server;

  CheckingBackend(Findings findings) throws IOException {
    this.findings = findings;
    start();
  }

  void start() throws IOException {
    server = new Backend(new ServerSocket(port, 4096, Loopback.ADDRESS));
    Who.PATHS.forEach(path -> server.on(path, this::answer));
    server.on(
        "/open/large",
        (request, wire) -> {
          for (int at = 0; at < LARGE.length(); at += 16_384) {
            wire.send(LARGE.substring(at, Math.min(LARGE.length(), at + 16_384)));
          }
        });
  }

  private void answer(Head request, Wire wire) throws IOException {
    Who sender = Who.valueOf(requireNonNullElse(request.get("X-Sender"), "NOBODY"));
    String path = request.second();
    List<String> named = request.all("eid_user");
    findings.unless(sender.mayReach(path), "a wrongful allow", request);
    // Without its session, a person reaches a public path as the anonymous do.
    findings.unless(
        named.isEmpty()
            ? path.equals("/open")
            : sender.isSignedIn() && named.equals(List.of(sender.login())),
        "a wrong identity",
        request);
    checked.increment();
    String mark = request.get("X-Mark");
    String body = server.readBody(request, wire);
    findings.unless(
        mark == null || body.isEmpty() || body.equals(mark), "another request's body", request);
    wire.send(Backend.response(200, String.valueOf(mark)));
  }

  String url() {
    return "http://127.0.0.1:" + port;
  }

  long checked() {
    return checked.sum();
  }

  /** Drops the listener and all connections at once, in the middle of whatever they do. */
  @Override
  public void close() throws IOException {
    server.close();
  }
}
