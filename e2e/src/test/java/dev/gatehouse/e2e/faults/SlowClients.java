package dev.gatehouse.e2e.faults;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.io.Closeables;
import dev.gatehouse.gateway.testing.Loopback;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.SocketChannel;
import java.util.EnumMap;
import java.util.Map;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** Connections that do next to nothing, once a second. One that is closed comes back. */
final class SlowClients implements AutoCloseable {
  static final int COUNT = Stream.of(Kind.values()).mapToInt(kind -> kind.count).sum();

  private static final String HOST = " HTTP/1.1\r\nHost: shop.test\r\n";

  private enum Kind {
    IDLE(10_000, "GET /.gatehouse/jwks.json" + HOST + "\r\n", ""),
    SLOW_HEAD(450, "GET /open" + HOST + "X-Slow: ", "x"),
    SLOW_BODY(450, "POST /open" + HOST + "Content-Length: 100000\r\n\r\n", "x"),
    SLOW_READER(100, "GET /open/large" + HOST + "\r\n", "");

    final int count;
    final String opening;
    final String eachSecond;

    Kind(int count, String opening, String eachSecond) {
      this.count = count;
      this.opening = opening;
      this.eachSecond = eachSecond;
    }
  }

  private final InetSocketAddress address;
  private final Map<Kind, SocketChannel[]> connections = new EnumMap<>(Kind.class);
  private final ByteBuffer scratch = ByteBuffer.allocateDirect(1024);
  private final ScheduledExecutorService thread = Executors.newSingleThreadScheduledExecutor();
  private final Future<?> rounds;
  private int round;

  SlowClients(int port) {
    this.address = new InetSocketAddress(Loopback.ADDRESS, port);
    Stream.of(Kind.values()).forEach(kind -> connections.put(kind, new SocketChannel[kind.count]));
    this.rounds =
        thread.scheduleWithFixedDelay(
            () -> {
              round++;
              connections.forEach(this::tend);
            },
            0,
            1,
            TimeUnit.SECONDS);
  }

  private void tend(Kind kind, SocketChannel[] all) {
    try {
      for (int i = 0; i < all.length; i++) {
        // A slow reader would need an hour to get to a close, so it starts over now and then.
        boolean givesUp = kind == Kind.SLOW_READER && (round + i) % 20 == 0;
        if (all[i] != null && (givesUp || !isAlive(all[i], kind))) {
          all[i].close();
          all[i] = null;
        }
        if (all[i] == null) {
          all[i] = SocketChannel.open().setOption(StandardSocketOptions.SO_RCVBUF, 4096);
          all[i].connect(address);
          all[i].write(US_ASCII.encode(kind.opening));
          all[i].configureBlocking(false);
        }
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private boolean isAlive(SocketChannel connection, Kind kind) {
    try {
      int read = connection.read(scratch.clear());
      if (!kind.eachSecond.isEmpty()) {
        connection.write(US_ASCII.encode(kind.eachSecond));
        // Any reply to an unfinished request is its end.
        return read == 0;
      }
      return read >= 0;
    } catch (IOException reset) {
      return false;
    }
  }

  @Override
  public void close() throws Exception {
    if (rounds.isDone()) {
      rounds.get();
    }
    thread.shutdown();
    assertThat(thread.awaitTermination(1, TimeUnit.MINUTES)).isTrue();
    for (SocketChannel[] all : connections.values()) {
      for (SocketChannel connection : all) {
        Closeables.close(connection, true);
      }
    }
  }
}
