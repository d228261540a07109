package dev.gatehouse.policy.facts;

import com.google.common.net.InetAddresses;
import com.google.common.primitives.Ints;
import dev.gatehouse.policy.InvalidRuleException;
import dev.gatehouse.policy.path.LetterCase;
import java.math.BigInteger;
import java.net.InetAddress;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** An IP address range in CIDR notation, or a single address. Parsing never asks DNS. */
public final class Network {
  private final byte[] prefix;
  private final int bits;

  private Network(byte[] prefix, int bits) {
    this.prefix = prefix;
    this.bits = bits;
  }

  public static Network parse(String text) throws InvalidRuleException {
    int slash = text.indexOf('/');
    InetAddress address = address(slash < 0 ? text : text.substring(0, slash));
    if (address == null) {
      throw new InvalidRuleException(
          "it is not an IP address or range; write it like 192.0.2.0/24");
    }
    int width = address.getAddress().length * 8;
    Integer bits = slash < 0 ? Integer.valueOf(width) : Ints.tryParse(text.substring(slash + 1));
    if (bits == null || bits < 0 || bits > width) {
      throw new InvalidRuleException("the number after the slash must be from 0 to " + width);
    }
    return new Network(address.getAddress(), bits);
  }

  /** The address that {@code text} spells, or null. */
  public static @Nullable InetAddress address(String text) {
    return text.indexOf('%') < 0 && LetterCase.isAscii(text) && InetAddresses.isInetAddress(text)
        ? InetAddresses.forString(text)
        : null;
  }

  public static boolean anyContains(List<Network> networks, InetAddress address) {
    for (Network network : networks) {
      if (network.contains(address)) {
        return true;
      }
    }
    return false;
  }

  /**
   * Its first address, and the one after its last unless there is none: where membership can
   * change.
   */
  public List<InetAddress> edges() {
    int free = prefix.length * 8 - bits;
    BigInteger first = new BigInteger(1, prefix).shiftRight(free).shiftLeft(free);
    return Stream.of(first, first.add(BigInteger.ONE.shiftLeft(free)))
        .filter(edge -> edge.bitLength() <= prefix.length * 8)
        .<InetAddress>map(
            edge ->
                prefix.length == 4
                    ? InetAddresses.fromIPv4BigInteger(edge)
                    : InetAddresses.fromIPv6BigInteger(edge))
        .toList();
  }

  @Override
  public String toString() {
    return InetAddresses.toAddrString(edges().get(0))
        + (bits == prefix.length * 8 ? "" : "/" + bits);
  }

  public boolean contains(InetAddress address) {
    byte[] bytes = address.getAddress();
    int whole = bits / 8;
    if (bytes.length != prefix.length || !Arrays.equals(bytes, 0, whole, prefix, 0, whole)) {
      return false;
    }
    return bits % 8 == 0 || ((bytes[whole] ^ prefix[whole]) & 0xff) >> (8 - bits % 8) == 0;
  }
}
