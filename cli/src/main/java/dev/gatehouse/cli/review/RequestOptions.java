package dev.gatehouse.cli.review;

import dev.gatehouse.config.yaml.Value;
import dev.gatehouse.policy.InvalidRuleException;
import dev.gatehouse.review.BadQueryException;
import dev.gatehouse.review.explain.DescribedRequest;
import java.net.InetAddress;
import java.time.Instant;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** A request on the command line. */
final class RequestOptions {
  @Parameters(index = "0", paramLabel = "METHOD", description = "Like GET.")
  String method = "";

  @Parameters(
      index = "1",
      paramLabel = "URL",
      description = "With one application, a path will do.")
  String url = "";

  @Option(names = "--ip", paramLabel = "ADDRESS", description = "The client's address.")
  private @Nullable String ip;

  @Option(names = "--at", paramLabel = "TIME", description = "Like 2026-03-02T09:30Z.")
  private @Nullable String at;

  @Nullable InetAddress address() {
    return parsed("--ip", ip, DescribedRequest::address);
  }

  @Nullable Instant time() {
    return parsed("--at", at, DescribedRequest::time);
  }

  private static <T> @Nullable T parsed(
      String option, @Nullable String text, Value.Parser<T> parser) {
    try {
      return text == null ? null : parser.parse(text);
    } catch (InvalidRuleException e) {
      throw new BadQueryException("bad " + option + ": " + e.getMessage());
    }
  }
}
