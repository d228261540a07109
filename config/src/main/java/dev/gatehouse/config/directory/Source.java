package dev.gatehouse.config.directory;

import dev.gatehouse.policy.condition.Expression;
import dev.gatehouse.policy.condition.JoinRule;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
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
  /**
   * Where the tables are. Each kind of source has one. Its text form is part of the source's, and
   * so must hold no secret.
   */
  public interface Place {
    /** What to do before changes can be sent there; empty if they can. */
    Optional<String> neededForChanges();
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
