package dev.gatehouse.gateway.forward;

import com.google.common.primitives.Ints;
import dev.gatehouse.config.Origin;
import io.netty.channel.ChannelOption;
import java.net.InetSocketAddress;
import java.time.Duration;
import reactor.netty.http.client.HttpClient;
import reactor.netty.resources.ConnectionProvider;
import reactor.netty.resources.LoopResources;
import reactor.netty.transport.AddressUtils;

/** The connections to backends. Pools outlive a reload. */
public final class Backends implements AutoCloseable {
  private static final int MAX_CONNECTIONS_PER_BACKEND = 10_000;
  private static final int MAX_RESPONSE_HEADER_BYTES = 64 * 1024;

  private final ConnectionProvider pool =
      ConnectionProvider.builder("backends")
          .maxConnections(MAX_CONNECTIONS_PER_BACKEND)
          .pendingAcquireMaxCount(1_000)
          .maxIdleTime(Duration.ofSeconds(30))
          .evictInBackground(Duration.ofSeconds(10))
          .lifo()
          .build();
  private final HttpClient base;

  public Backends(LoopResources loops) {
    this.base =
        HttpClient.create(pool)
            .runOn(loops)
            .httpResponseDecoder(decoder -> decoder.maxHeaderSize(MAX_RESPONSE_HEADER_BYTES));
  }

  /** A client for calls that Gatehouse makes on its own behalf. */
  public HttpClient ownCalls() {
    return base;
  }

  HttpClient client(Origin upstream, Duration connectTimeout) {
    InetSocketAddress address = AddressUtils.createUnresolved(upstream.host(), upstream.port());
    HttpClient client =
        base.remoteAddress(() -> address)
            .option(
                ChannelOption.CONNECT_TIMEOUT_MILLIS,
                Ints.saturatedCast(connectTimeout.toMillis()));
    return upstream.secure() ? client.secure() : client;
  }

  @Override
  public void close() {
    pool.disposeLater().block(Duration.ofSeconds(5));
  }
}
