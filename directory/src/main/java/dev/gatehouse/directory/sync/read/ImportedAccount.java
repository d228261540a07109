package dev.gatehouse.directory.sync.read;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableMap;
import dev.gatehouse.config.directory.Fields;
import dev.gatehouse.directory.people.ValueInterner;
import dev.gatehouse.directory.sync.model.Account;
import dev.gatehouse.policy.condition.LooseComparison;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * An account as this run has read it: its fields, and what the other tables add.
 *
 * @param line 0 if it has none in a file
 * @param seats each with its priority
 */
record ImportedAccount(
    Map<String, String> fields,
    String version,
    long line,
    List<String> groups,
    List<Map.Entry<Integer, Account.Seat>> seats) {
  ImportedAccount(Map<String, String> fields, String version, long line) {
    this(fields, version, line, new ArrayList<>(0), new ArrayList<>(0));
  }

  /** What is to be stored in place of {@code old}'s content. */
  Account.Content contentFor(Account old, ValueInterner shared) {
    return new Account.Content(
        withZeros(old), ImmutableList.sortedCopyOf(groups), shared.of(orderedSeats()), version);
  }

  /** The one in its own row comes first. */
  private List<Account.Seat> orderedSeats() {
    Account.Seat own =
        new Account.Seat(
            fields.getOrDefault(Fields.BUSINESS_ROLE, ""),
            fields.getOrDefault(Fields.LOCATION, ""));
    return Stream.concat(
            Stream.of(own)
                .filter(seat -> !seat.businessRole().isEmpty() || !seat.location().isEmpty()),
            seats.stream()
                .sorted(
                    Map.Entry.<Integer, Account.Seat>comparingByKey()
                        .thenComparing(Object::toString))
                .map(Map.Entry::getValue))
        .distinct()
        .toList();
  }

  /** An id that has only lost its leading zeros keeps them. */
  private Map<String, String> withZeros(Account old) {
    Map<String, String> result = fields;
    for (String field : List.of(Fields.EMPLOYEE_ID, Fields.LOGIN)) {
      String was = old.get(field);
      if (was.startsWith("0") && LooseComparison.withoutZeros(was).equals(fields.get(field))) {
        result =
            ImmutableMap.<String, String>builder()
                .putAll(result)
                .put(field, was)
                .buildKeepingLast();
      }
    }
    return result;
  }
}
