package dev.gatehouse.e2e.harness;

import com.google.common.net.InetAddresses;
import java.io.IOException;
import java.net.BindException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;

/** The only address that tests use. */
public final class Loopback {
  public static final InetAddress ADDRESS = InetAddresses.forString("127.0.0.1");

  /**
   * Below the range that systems give to outgoing connections, so none takes a port before we do.
   */
  private static final AtomicInteger NEXT =
      new AtomicInteger(20_000 + new Random().nextInt(10_000));

  private Loopback() {}

  public static int freePort() throws IOException {
    IOException last = null;
    for (int tries = 0; tries < 100; tries++) {
      try (ServerSocket socket = new ServerSocket(NEXT.getAndIncrement(), 1, ADDRESS)) {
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
