package dev.gatehouse.directory.sync.read;

import static java.util.Objects.requireNonNullElse;

import com.google.common.collect.Maps;
import dev.gatehouse.config.directory.Fields;
import dev.gatehouse.config.directory.Source;
import dev.gatehouse.config.directory.TableKind;
import dev.gatehouse.config.problems.ErrorPhrases;
import dev.gatehouse.config.users.User;
import dev.gatehouse.directory.people.Tree;
import dev.gatehouse.directory.source.Row;
import dev.gatehouse.directory.sync.model.CellValues;
import dev.gatehouse.directory.sync.model.Trees;
import dev.gatehouse.policy.InvalidRuleException;
import dev.gatehouse.policy.condition.LooseComparison;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/** Checks the rows of a source's users. */
final class UserRows {
  private final Source source;
  private final Trees trees;
  private final Instant now;
  private final Dates dates;

  UserRows(Source source, Trees trees, Instant now) {
    this.source = source;
    this.trees = trees;
    this.now = now;
    this.dates = new Dates(source.dateFormat());
  }

  /**
   * The row's fields in their one form, without its key. A row that ends an account may lack what
   * others need.
   */
  Map<String, String> fields(Row row) throws InvalidRuleException {
    if (!row.defect().isEmpty() || row.get(Fields.KEY).isEmpty()) {
      throw new InvalidRuleException(row.defect().isEmpty() ? "its key is empty" : row.defect());
    }
    Map<String, String> fields = new TreeMap<>();
    for (Map.Entry<String, String> cell : row.fields().entrySet()) {
      try {
        fields.put(cell.getKey(), value(cell.getKey(), cell.getValue()));
      } catch (InvalidRuleException e) {
        throw new InvalidRuleException("bad " + cell.getKey() + ": " + e.getMessage());
      }
    }
    boolean over = CellValues.isOver(fields, now);
    for (String field : source.required()) {
      if (!over && row.get(field).isEmpty()) {
        throw new InvalidRuleException(field + " is empty, and is required");
      }
    }
    for (String field : List.of(Fields.BUSINESS_ROLE, Fields.LOCATION)) {
      String reference = fields.get(field);
      if (reference != null) {
        fields.put(
            field,
            over ? requireNonNullElse(tree(field).keyOf(reference), "") : keyIn(field, reference));
      }
    }
    fields.remove(Fields.KEY);
    return fields;
  }

  /**
   * The fields of a bad row that can be read. In a row of the wrong shape, any cell may be
   * another's.
   */
  Map<String, String> readable(Row row) {
    return row.defect().isEmpty()
        ? readable(
            Maps.filterKeys(
                row.fields(),
                field ->
                    !Set.of(Fields.KEY, Fields.BUSINESS_ROLE, Fields.LOCATION).contains(field)))
        : Map.of();
  }

  private Map<String, String> readable(Map<String, String> cells) {
    Map<String, String> fields = new TreeMap<>();
    cells.forEach(
        (field, cell) -> {
          try {
            fields.put(field, value(field, cell));
          } catch (InvalidRuleException e) {
            if (field.equals(Fields.VALID_UNTIL) && !Dates.latest(cell).isEmpty()) {
              fields.put(field, Dates.latest(cell));
            }
          }
        });
    return fields;
  }

  /**
   * What a bad row says that ends its account. If its cells may have slipped, it is read from the
   * left and from the right, and a reading counts if each field that can end it makes sense.
   */
  Map<String, String> ending(Row row) {
    Map<String, String> left = Maps.filterKeys(row.fields(), LeaverCells.FIELDS::contains);
    Map<String, String> right = Maps.filterKeys(row.fromTheRight(), LeaverCells.FIELDS::contains);
    boolean shaped = row.defect().isEmpty();
    Map<String, String> ending =
        shaped || makesSense(left) ? LeaverCells.in(readable(left)) : Map.of();
    return (!shaped || !makesSense(left)) && makesSense(right)
        ? LeaverCells.applied(ending, LeaverCells.in(readable(right)))
        : ending;
  }

  private boolean makesSense(Map<String, String> cells) {
    return readable(cells).size() == cells.size();
  }

  private Tree tree(String field) {
    return trees.get(
        field.equals(Fields.GROUP)
            ? TableKind.GROUPS
            : field.equals(Fields.LOCATION) ? TableKind.LOCATIONS : TableKind.ROLES);
  }

  /** The key of the group, location or business role that a cell names; empty for an empty cell. */
  String keyIn(String field, String cell) throws InvalidRuleException {
    String key = cell.isEmpty() ? "" : tree(field).keyOf(CellValues.id(cell));
    if (key == null) {
      throw new InvalidRuleException(
          "no "
              + field
              + " has the key "
              + ErrorPhrases.quote(cell)
              + (tree(field).nodes().values().stream()
                      .anyMatch(node -> node.name().equalsIgnoreCase(cell))
                  ? ", and several have that name"
                  : ", or that name"));
    }
    return key;
  }

  private String value(String field, String cell) throws InvalidRuleException {
    if (Fields.SWITCHES.containsKey(field)) {
      String word =
          source.flow(field).lookup().entrySet().stream()
              .filter(
                  entry -> LooseComparison.key(entry.getKey()).equals(LooseComparison.key(cell)))
              .map(Map.Entry::getValue)
              .findFirst()
              .orElse(cell);
      return String.valueOf(CellValues.flag(field, word));
    }
    if (field.equals(Fields.EMAIL) && !cell.isEmpty() && cell.indexOf('@') < 1) {
      throw new InvalidRuleException(ErrorPhrases.quote(cell) + " is not an e-mail address");
    }
    return cell.isEmpty()
        ? ""
        : switch (field) {
          case Fields.KEY, Fields.MANAGER -> CellValues.key(cell);
          case Fields.EMPLOYEE_ID -> CellValues.id(cell);
          case Fields.LOGIN -> User.checkedLogin(CellValues.id(cell));
          case Fields.DATE_OF_BIRTH -> dates.read(CellValues.text(cell), true);
          case Fields.VALID_FROM, Fields.VALID_UNTIL ->
              Dates.isNone(cell) ? "" : dates.read(CellValues.text(cell), false);
          default -> CellValues.text(cell);
        };
  }
}
