package dev.gatehouse.config.load;

import dev.gatehouse.config.Cluster;
import dev.gatehouse.config.yaml.Section;
import dev.gatehouse.policy.InvalidRuleException;
import java.util.Optional;

/** Reads {@code cluster}. */
final class ClusterReader {
  private static final int MIN_SECRET_LENGTH = 32;

  private ClusterReader() {}

  static Optional<Cluster> read(Section cluster, boolean externalProvider) {
    String secret = cluster.get("secret").parse(ClusterReader::secret).orElse("");
    if (cluster.isPresent() && !cluster.get("secret").isPresent()) {
      cluster.warning(
          "without cluster.secret, whoever can write to Redis can forge a session; set the same one on all nodes");
    }
    if (cluster.isPresent() && !externalProvider) {
      cluster.warning(
          "the embedded provider keeps its state on one node, so a sign-in must begin and end there; for several nodes set sign-in.issuer");
    }
    return cluster
        .require("redis", "redis://127.0.0.1:6379")
        .parse(ClusterReader::redis)
        .map(url -> new Cluster(url, secret));
  }

  private static String secret(String text) throws InvalidRuleException {
    if (text.length() < MIN_SECRET_LENGTH) {
      throw new InvalidRuleException(
          "it needs at least "
              + MIN_SECRET_LENGTH
              + " random characters; make one with `openssl rand -hex 32`");
    }
    return text;
  }

  private static String redis(String text) throws InvalidRuleException {
    if (!text.matches(
        "rediss?://(([\\w.~!$&'()*+,;=:-]|%\\p{XDigit}{2})*@)?([\\w.-]+|\\[[\\p{XDigit}:.]+])(:\\d{1,5})?(/\\d{0,2})?")) {
      throw new InvalidRuleException(
          "write it like redis://host:6379/0 or rediss://user:password@host, with the password percent-encoded");
    }
    return text;
  }
}
