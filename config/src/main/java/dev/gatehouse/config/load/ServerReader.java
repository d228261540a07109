package dev.gatehouse.config.load;

import com.google.common.base.CharMatcher;
import com.google.common.net.InetAddresses;
import com.google.common.primitives.Ints;
import dev.gatehouse.config.ListenAddress;
import dev.gatehouse.config.Settings;
import dev.gatehouse.config.yaml.Section;
import dev.gatehouse.config.yaml.Value;
import dev.gatehouse.policy.InvalidRuleException;
import dev.gatehouse.policy.facts.Network;
import java.net.InetAddress;
import java.util.List;

/** Reads {@code server} and {@code management}. */
final class ServerReader {
  private ServerReader() {}

  static Settings.Server server(Section server) {
    ListenAddress listen = listen(server.get("listen"), "0.0.0.0", 8080);
    List<Network> trusted =
        server.get("trusted-proxies").items().stream()
            .flatMap(item -> item.parse(Network::parse).stream())
            .toList();
    return new Settings.Server(listen, trusted);
  }

  static ListenAddress management(Section management, Settings.Server server) {
    Value value = management.get("listen");
    ListenAddress listen = listen(value, "127.0.0.1", 9090);
    if (collide(listen, server.listen())) {
      value.error(
          "the management listener and the server both use port "
              + listen.port()
              + "; give management.listen another");
    }
    return listen;
  }

  private static boolean collide(ListenAddress one, ListenAddress other) {
    return one.port() != 0
        && one.port() == other.port()
        && (one.address().equals(other.address())
            || one.address().isAnyLocalAddress()
            || other.address().isAnyLocalAddress());
  }

  private static ListenAddress listen(Value value, String defaultAddress, int defaultPort) {
    return value
        .parse(text -> listenAddress(text, defaultAddress))
        .orElseGet(() -> new ListenAddress(InetAddresses.forString(defaultAddress), defaultPort));
  }

  private static ListenAddress listenAddress(String text, String defaultAddress)
      throws InvalidRuleException {
    int colon = text.lastIndexOf(':');
    String host = colon <= 0 ? defaultAddress : text.substring(0, colon);
    InetAddress address =
        Network.address(
            host.equals("localhost") ? "127.0.0.1" : CharMatcher.anyOf("[]").trimFrom(host));
    Integer port = Ints.tryParse(text.substring(colon + 1));
    if (address == null || port == null || port < 0 || port > 65535) {
      throw new InvalidRuleException(
          "write an IP address and a port up to 65535, like 0.0.0.0:8080 or \"[::1]:8080\"");
    }
    return new ListenAddress(address, port);
  }
}
