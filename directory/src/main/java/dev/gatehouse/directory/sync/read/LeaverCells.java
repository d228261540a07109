package dev.gatehouse.directory.sync.read;

import com.google.common.collect.ImmutableSet;
import com.google.common.collect.Maps;
import dev.gatehouse.config.directory.Fields;
import dev.gatehouse.directory.sync.model.CellValues;
import java.time.Instant;
import java.util.Map;
import java.util.TreeMap;

/** The part of a row that ends its account. It counts even where the rest of the row cannot. */
final class LeaverCells {
  /** The fields that can end an account. */
  static final ImmutableSet<String> FIELDS =
      ImmutableSet.of(Fields.ACTIVE, Fields.DISABLED, Fields.DELETED, Fields.VALID_UNTIL);

  private LeaverCells() {}

  /** Those of the fields that end an account, now or on a day. */
  static Map<String, String> in(Map<String, String> fields) {
    return Map.copyOf(
        Maps.filterEntries(
            fields,
            field ->
                FIELDS.contains(field.getKey())
                    && CellValues.isOver(
                        Map.of(field.getKey(), field.getValue()), Instant.MAX.minusSeconds(1))));
  }

  /** The fields, ending no later than {@code ending} says. */
  static Map<String, String> applied(Map<String, String> fields, Map<String, String> ending) {
    Map<String, String> result = new TreeMap<>(fields);
    result.putAll(
        Maps.filterKeys(
            ending,
            field ->
                !field.equals(Fields.VALID_UNTIL)
                    || CellValues.until(ending).isBefore(CellValues.until(fields))));
    return result;
  }

  /** Whether {@code next} takes back or puts off an ending that {@code old} has in this field. */
  static boolean undoes(Map<String, String> old, Map<String, String> next, String field) {
    Map<String, String> ending = Maps.filterKeys(in(old), field::equals);
    return !applied(next, ending).equals(next);
  }
}
