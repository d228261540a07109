package dev.gatehouse.gateway.testing;

import com.google.common.net.InetAddresses;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.BindException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;

/** The only address that tests use. */
public final class Loopback {
  public static final InetAddress ADDRESS = InetAddresses.forString("127.0.0.1");

  private static final int LOWEST = 20_000;
  private static final int IN_A_BLOCK = 1_000;
  private static final int BLOCKS = 12;

  /**
   * Holds a block of ports for this process, by listening on its first, so that tests in another
   * take none of them. The blocks lie below the range that systems give to outgoing connections.
   */
  private static final ServerSocket CLAIM = claimBlock();

  private static final AtomicInteger TAKEN = new AtomicInteger();

  private Loopback() {}

  private static ServerSocket claimBlock() {
    int first = new Random().nextInt(BLOCKS);
    IOException last = null;
    for (int i = 0; i < BLOCKS; i++) {
      try {
        return new ServerSocket(LOWEST + (first + i) % BLOCKS * IN_A_BLOCK, 1, ADDRESS);
      } catch (IOException taken) {
        last = taken;
      }
    }
    throw new UncheckedIOException("no block of ports is free", last);
  }

  public static int freePort() throws IOException {
    IOException last = null;
    for (int tries = 0; tries < 100; tries++) {
      int port = CLAIM.getLocalPort() + 1 + TAKEN.getAndIncrement() % (IN_A_BLOCK - 1);
      try (ServerSocket socket = new ServerSocket(port, 1, ADDRESS)) {
        return socket.getLocalPort();
      } catch (BindException taken) {
        last = taken;
      }
    }
    throw last;
  }

  public static boolean accepts(int port) {
    try (Socket socket = new Socket(ADDRESS, port)) {
      return socket.isConnected();
    } catch (IOException refused) {
      return false;
    }
  }
}
