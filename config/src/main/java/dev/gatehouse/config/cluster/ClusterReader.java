package dev.gatehouse.config.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Strings;
import dev.gatehouse.config.yaml.Section;
import dev.gatehouse.config.yaml.Value;
import dev.gatehouse.policy.InvalidRuleException;
import java.net.URLDecoder;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads {@code cluster}. */
public final class ClusterReader {
  private static final int MIN_SECRET_LENGTH = 32;
  private static final String CREDENTIAL = "(?:[\\w.~!$&'()*+,;=-]|%\\p{XDigit}{2})";
  private static final Pattern DATABASE =
      Pattern.compile(
          "postgres(?:ql)?://(?<user>"
              + CREDENTIAL
              + "++)(?::(?<password>"
              + CREDENTIAL
              + "*+))?@"
              + "(?<address>[\\w.:,\\[\\]-]+/[\\w.-]+(?:\\?\\S*)?)");

  private ClusterReader() {}

  /** What the nodes share; each part is null if it is not set. */
  public record Shared(@Nullable Cluster sessions, @Nullable Database database) {}

  public static Shared read(Section cluster, boolean externalProvider) {
    Value database = cluster.get("database");
    Value secretValue =
        database.isPresent()
            ? cluster.require("secret", "\"${CLUSTER_SECRET}\"")
            : cluster.get("secret");
    Value redis =
        database.isPresent()
            ? cluster.get("redis")
            : cluster.require("redis", "redis://127.0.0.1:6379");
    String secret = secretValue.parse(ClusterReader::secret).orElse("");
    String previous = cluster.get("previous-secret").parse(ClusterReader::secret).orElse(null);
    if (cluster.isPresent() && !database.isPresent() && !secretValue.isPresent()) {
      cluster.warning(
          "without cluster.secret, whoever can write to Redis can forge a session; set the same one on all nodes");
    }
    if (cluster.isPresent() && !database.isPresent() && !externalProvider) {
      cluster.warning(
          "without cluster.database, each node has its own embedded provider, so a sign-in must begin and end there");
    }
    if (database.isPresent() && !redis.isPresent()) {
      cluster.warning("without cluster.redis, nodes do not share sessions; run only one");
    }
    return new Shared(
        redis.parse(ClusterReader::redis).map(url -> new Cluster(url, secret)).orElse(null),
        database.parse(text -> database(text, secret, previous)).orElse(null));
  }

  private static Database database(String text, String secret, @Nullable String previous)
      throws InvalidRuleException {
    Matcher url = DATABASE.matcher(text);
    if (!url.matches()) {
      throw new InvalidRuleException(
          "write it like postgresql://user:password@host:5432/name, with the password percent-encoded");
    }
    return new Database(
        url.group("address"),
        decoded(url.group("user")),
        decoded(Strings.nullToEmpty(url.group("password"))),
        secret,
        previous);
  }

  private static String decoded(String text) {
    return URLDecoder.decode(text.replace("+", "%2B"), UTF_8);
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
