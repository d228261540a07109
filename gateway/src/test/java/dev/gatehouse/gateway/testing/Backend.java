package dev.gatehouse.gateway.testing;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A raw-socket backend that records what reaches it. Unless told otherwise it answers "ok". */
public final class Backend implements AutoCloseable {
  /** Takes over once a request's head has been read. */
  public interface Script {
    void run(Head request, Wire wire) throws Exception;
  }

  private final ServerSocket listener;
  private final ExecutorService threads = Executors.newCachedThreadPool();
  private final Set<Socket> connections = ConcurrentHashMap.newKeySet();
  private final Map<String, Script> scripts = new ConcurrentHashMap<>();
  private final AtomicInteger requests = new AtomicInteger();
  private volatile Script otherwise = this::ok;
  private volatile Head last;
  private volatile String lastBody;

  public Backend() throws IOException {
    this(new ServerSocket(Loopback.freePort(), 256, Loopback.ADDRESS));
  }

  public Backend(ServerSocket listener) {
    this.listener = listener;
    threads.execute(this::accept);
  }

  public int port() {
    return listener.getLocalPort();
  }

  public String url() {
    return "http://127.0.0.1:" + port();
  }

  /** Runs {@code script} for requests to exactly this path. */
  public void on(String path, Script script) {
    scripts.put(path, script);
  }

  /** Runs {@code script} for requests to every other path. */
  public void otherwise(Script script) {
    otherwise = script;
  }

  /** Answers requests to {@code path} with a status, headers and a body of known length. */
  public void answer(String path, int status, String body, String... headers) {
    on(
        path,
        (request, wire) -> {
          readBody(request, wire);
          wire.send(response(status, body, headers));
        });
  }

  public static String response(int status, String body, String... headers) {
    return "HTTP/1.1 "
        + status
        + " X\r\n"
        + Stream.of(headers).map(header -> header + "\r\n").collect(Collectors.joining())
        + "Content-Length: "
        + body.length()
        + "\r\n\r\n"
        + body;
  }

  public String readBody(Head request, Wire wire) throws IOException {
    ByteArrayOutputStream body = new ByteArrayOutputStream();
    wire.copyBody(request, body);
    String text = body.toString(ISO_8859_1);
    lastBody = text;
    return text;
  }

  public Head last() {
    return last;
  }

  public String lastBody() {
    return lastBody;
  }

  public int requests() {
    return requests.get();
  }

  public int openConnections() {
    return connections.size();
  }

  private void accept() {
    try {
      while (true) {
        Socket socket = listener.accept();
        connections.add(socket);
        threads.execute(() -> serve(socket));
      }
    } catch (IOException | RejectedExecutionException closed) {
      threads.shutdown();
    }
  }

  private void serve(Socket socket) {
    try (Wire wire = new Wire(socket)) {
      socket.setSoTimeout(0);
      for (Head request = wire.head(); request != null; request = wire.head()) {
        last = request;
        requests.incrementAndGet();
        scripts
            .getOrDefault(request.second().replaceFirst("(?s)\\?.*", ""), otherwise)
            .run(request, wire);
      }
    } catch (Exception ended) {
      // Tests close connections at any point, and scripts close them on purpose.
    } finally {
      connections.remove(socket);
    }
  }

  private void ok(Head request, Wire wire) throws IOException {
    readBody(request, wire);
    String response = response(200, "ok");
    wire.send(
        request.line().startsWith("HEAD")
            ? response.substring(0, response.length() - 2)
            : response);
  }

  @Override
  public void close() throws IOException {
    listener.close();
    for (Socket socket : connections) {
      socket.close();
    }
    threads.shutdownNow();
  }
}
