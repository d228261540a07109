package dev.gatehouse.agent;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import jakarta.servlet.http.HttpServletRequest;
import java.math.BigInteger;
import java.net.InetAddress;
import java.net.URLDecoder;
import java.net.UnknownHostException;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Believes {@code eid_user} and {@code X-Forwarded-Roles} from listed addresses. */
final class TrustedHeaders implements CallerSource {
  private static final Pattern RANGE =
      Pattern.compile(
          "((?:(?:25[0-5]|2[0-4]\\d|1?\\d?\\d)\\.){3}(?:25[0-5]|2[0-4]\\d|1?\\d?\\d)|[\\p{XDigit}:]*:[\\p{XDigit}:.]*)(?:/(\\d{1,3}))?");

  /** The addresses of {@code length} bytes that start with the bits of {@code prefix}. */
  private record Range(int length, int freeBits, BigInteger prefix) {
    /** It takes only literals, so no name is ever looked up. */
    static Range parse(String text) throws UnknownHostException {
      Matcher parts = RANGE.matcher(text);
      GatehouseFilter.require(
          parts.matches(), text + " is not an address or a range like 10.0.0.0/24");
      byte[] bytes = InetAddress.getByName(parts.group(1)).getAddress();
      int freeBits =
          parts.group(2) == null ? 0 : bytes.length * 8 - Integer.parseInt(parts.group(2));
      GatehouseFilter.require(
          freeBits >= 0 && freeBits < bytes.length * 8,
          text + " has too many bits, or would trust everyone");
      return new Range(bytes.length, freeBits, new BigInteger(1, bytes).shiftRight(freeBits));
    }

    boolean contains(Range address) {
      return length == address.length && address.prefix.shiftRight(freeBits).equals(prefix);
    }
  }

  private final List<Range> ranges = new ArrayList<>();

  TrustedHeaders(List<String> addresses) throws UnknownHostException {
    GatehouseFilter.require(!addresses.isEmpty(), "trusted-addresses is empty");
    for (String address : addresses) {
      ranges.add(Range.parse(address));
    }
  }

  @Override
  public @Nullable Caller callerOf(HttpServletRequest request) throws Refusal {
    try {
      Range peer = Range.parse(request.getRemoteAddr().replaceAll("%.*|[\\[\\]]", ""));
      if (ranges.stream().noneMatch(range -> range.contains(peer))) {
        throw new Refusal(401, "it does not come from Gatehouse's address");
      }
      String login = CallerSource.onlyHeader(request, "eid_user");
      String roles = requireNonNullElse(CallerSource.onlyHeader(request, "X-Forwarded-Roles"), "");
      return login == null || login.isEmpty()
          ? null
          : new Caller(
              decoded(login),
              Stream.of(roles.split(",", -1))
                  .filter(role -> !role.isEmpty())
                  .map(TrustedHeaders::decoded)
                  .collect(Collectors.toSet()));
    } catch (UnknownHostException | IllegalArgumentException e) {
      throw new Refusal(401, "its address or its headers cannot be read");
    }
  }

  private static String decoded(String value) {
    return URLDecoder.decode(value.replace("+", "%2B"), UTF_8);
  }
}
