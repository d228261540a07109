package dev.gatehouse.config.directory;

import dev.gatehouse.config.keys.Secrets;
import dev.gatehouse.policy.condition.Expression;
import dev.gatehouse.policy.condition.JoinRule;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * One system that has accounts. Its text form changes whenever its meaning does, and holds no
 * secret.
 *
 * @param layouts those of the tables that it has
 * @param required fields without which a row is bad
 * @param dateFormat empty if there is none
 * @param flows by attribute; one that is not here flows as {@link #flow} says
 * @param accountsFor the people who should have an account here; null if Gatehouse asks for none
 */
public record Source(
    String name,
    Place place,
    Map<TableKind, Layout> layouts,
    Set<String> required,
    String dateFormat,
    boolean provision,
    Duration every,
    Inbox inbox,
    Map<String, Flow> flows,
    @Nullable Expression accountsFor) {
  /** Where the tables are. */
  public sealed interface Place {}

  /** Flat files. {@code export} is the directory for outbound changes. */
  public record FlatFiles(
      Map<TableKind, Path> files, @Nullable Charset encoding, @Nullable Path export)
      implements Place {}

  /** A database in the Universal Connector's layout. */
  public record Sql(String url, String user, String password) implements Place {
    /** A URL can hold a password. */
    @Override
    public String toString() {
      return Secrets.digest(url.replaceAll("(?i)password=[^&;]*", ""));
    }
  }

  /**
   * The columns that the file names, by field. They must exist; other fields are found by their
   * usual names.
   */
  public record Layout(Map<String, String> columns) {}

  /** What becomes of a new account. An expression that is null has its usual meaning. */
  public record Inbox(@Nullable Expression eligible, JoinRule join, @Nullable Expression create) {}

  /** By default an attribute flows in, but for those that serve only to recognise a person. */
  public Flow flow(String attribute) {
    return flows.getOrDefault(attribute, Fields.PRIVATE.contains(attribute) ? Flow.NONE : Flow.IN);
  }

  public boolean sendsChanges() {
    return accountsFor != null || flows.values().stream().anyMatch(Flow::out);
  }
}
