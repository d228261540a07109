package dev.gatehouse.directory.sync.read;

import com.google.common.base.CharMatcher;
import com.google.common.base.Splitter;
import dev.gatehouse.config.directory.Fields;
import dev.gatehouse.directory.source.Row;
import dev.gatehouse.directory.source.SourceFailure;
import dev.gatehouse.directory.sync.model.Account;
import dev.gatehouse.directory.sync.report.RunLog;
import dev.gatehouse.policy.condition.LooseComparison;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The users' rows that could not be read, and whose they may be. Such a person has not left, unless
 * the row says so.
 */
final class BadRows {
  private static final int MOST_TRACES = 500_000;
  private static final Splitter PARTS = Splitter.on(CharMatcher.anyOf(",;|\t\r\n"));

  private final RunLog log;

  /** For each key, what its bad rows say that ends the account. */
  private final Map<String, Map<String, String>> endings = new HashMap<>();

  /**
   * What bad rows say, by which people whose keys they have lost can still be told; and on which
   * line.
   */
  private final Map<String, Long> traces = new HashMap<>();

  BadRows(RunLog log) {
    this.log = log;
  }

  /**
   * {@code known} is whether an account has this key, and {@code over} whether the row says that
   * its person has left.
   */
  void add(Row row, String key, boolean known, Map<String, String> ending, boolean over) {
    addEnding(key, ending);
    Set<String> own =
        over ? marks(row::get).map(LooseComparison::key).collect(Collectors.toSet()) : Set.of();
    // A row of the wrong shape can hold several people, and any cell can have slipped.
    (row.defect().isEmpty()
            ? known ? Stream.<String>empty() : marks(row::get)
            : Stream.concat(marks(row::get), row.cells().stream().flatMap(PARTS::splitToStream)))
        .map(LooseComparison::key)
        .filter(mark -> !mark.isEmpty() && !own.contains(mark))
        .forEach(mark -> traces.putIfAbsent(mark, row.line()));
    if (traces.size() > MOST_TRACES) {
      throw new SourceFailure(
          row.table() + " has too many bad rows to go on; one is line " + row.line());
    }
  }

  void addEnding(String key, Map<String, String> ending) {
    endings.merge(key, ending, LeaverCells::applied);
  }

  Set<String> keys() {
    return endings.keySet();
  }

  /** An account's fields as they were, ended as far as its bad rows say. */
  Map<String, String> fieldsOf(Account account) {
    Map<String, String> ending = endings.getOrDefault(account.key, Map.of());
    return ending.isEmpty()
        ? account.content().fields()
        : LeaverCells.applied(account.content().fields(), ending);
  }

  boolean mayHold(Account account) {
    if (endings.containsKey(account.key) || traces.isEmpty() || account.is(Fields.DELETED)) {
      return endings.containsKey(account.key);
    }
    Optional<Long> line =
        marks(account::get)
            .map(LooseComparison::key)
            .map(traces::get)
            .filter(Objects::nonNull)
            .findFirst();
    line.ifPresent(
        number ->
            log.note(
                account,
                "it has no row, but stays as it was, since the bad line "
                    + number
                    + " may be its own"));
    return line.isPresent();
  }

  private static Stream<String> marks(UnaryOperator<String> field) {
    return Stream.of(
        field.apply(Fields.LOGIN),
        field.apply(Fields.EMAIL),
        field.apply(Fields.FIRST_NAME) + " " + field.apply(Fields.LAST_NAME));
  }
}
