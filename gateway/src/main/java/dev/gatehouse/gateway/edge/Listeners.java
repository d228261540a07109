package dev.gatehouse.gateway.edge;

import dev.gatehouse.config.ListenAddress;
import dev.gatehouse.config.StartupException;
import java.io.IOException;
import java.net.ServerSocket;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.BiFunction;
import reactor.core.publisher.Mono;
import reactor.netty.ChannelBindException;
import reactor.netty.DisposableServer;
import reactor.netty.http.server.HttpServer;
import reactor.netty.http.server.HttpServerRequest;
import reactor.netty.http.server.HttpServerResponse;
import reactor.netty.resources.LoopResources;

/** Opens and closes the listening sockets. */
public final class Listeners implements AutoCloseable {
  private final LoopResources loops;
  private final List<DisposableServer> open = new ArrayList<>();

  public Listeners(LoopResources loops) {
    this.loops = loops;
  }

  /** Listens on {@code address}, which is the value of the setting {@code key}. */
  public void open(
      String key,
      ListenAddress address,
      BiFunction<HttpServerRequest, HttpServerResponse, Mono<Void>> handler) {
    HttpServer server =
        HttpServer.create()
            .runOn(loops)
            .bindAddress(address::socketAddress)
            .idleTimeout(Duration.ofSeconds(75))
            .httpRequestDecoder(
                decoder -> decoder.maxInitialLineLength(16 * 1024).maxHeaderSize(64 * 1024))
            .handle(handler);
    try {
      open.add(server.bindNow());
    } catch (ChannelBindException e) {
      throw new StartupException(
          "cannot listen on " + address + ": " + whyNot(address) + "; free it, or change " + key,
          e);
    }
  }

  /** Netty's native transport gives only an error number, so the JDK is asked for the words. */
  private static String whyNot(ListenAddress address) {
    try (ServerSocket probe = new ServerSocket()) {
      probe.bind(address.socketAddress());
      return "address already in use";
    } catch (IOException e) {
      return String.valueOf(e.getMessage()).toLowerCase(Locale.ROOT);
    }
  }

  @Override
  public void close() {
    open.forEach(DisposableServer::disposeNow);
  }
}
