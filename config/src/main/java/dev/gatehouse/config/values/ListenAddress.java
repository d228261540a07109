package dev.gatehouse.config.values;

import com.google.common.net.InetAddresses;
import java.net.InetAddress;
import java.net.InetSocketAddress;

/** Where a listener binds. Port 0 asks for any free one. */
public record ListenAddress(InetAddress address, int port) {
  public InetSocketAddress socketAddress() {
    return new InetSocketAddress(address, port);
  }

  @Override
  public String toString() {
    return InetAddresses.toUriString(address) + ":" + port;
  }
}
