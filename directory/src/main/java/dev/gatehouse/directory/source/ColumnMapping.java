package dev.gatehouse.directory.source;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Ascii;
import com.google.common.collect.ImmutableMap;
import com.google.common.collect.Maps;
import com.google.common.collect.Sets;
import dev.gatehouse.config.directory.Fields;
import dev.gatehouse.config.directory.Source;
import dev.gatehouse.config.directory.TableKind;
import dev.gatehouse.config.problems.ErrorPhrases;
import dev.gatehouse.policy.condition.LooseComparison;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Which of a table's columns holds which field. */
final class ColumnMapping {
  private static final Pattern NOT_PART = Pattern.compile("[^\\p{L}\\p{N}]");

  private static final Pattern ABOUT_LEAVING =
      Pattern.compile(
          "(?!marital|visa|immigration|veteran|disability|tax|flsa|exempt|citizen).*status(code)?|(employment|account|user)state"
              + "|(?!.*(directory|reason|time$|mfa|2fa)).*((?<!inter)active|enabled|disabled|deleted|terminat|suspend|locked|expir|resign|offboard"
              + "|deactivat|archived|retired|departure|austritt|sortie).*"
              + "|.*(end|leave|leaving|exit|term)(date|datetime|dt)|.*(contract|employment)end|(date|has)?left(date|on)?|leaver|lastday.*"
              + "|(is)?employed|useraccountcontrol");

  /** What HR systems write for "has not left", where a column cannot be empty. */
  private static final Pattern NO_DATE_YET =
      Pattern.compile(
          "(0001-0?1-0?1|1753-0?1-0?1|1899-12-3[01]|(1900|1970)-0?1-0?1|(0?1[/.]0?1[/.](0001|1753|1900|1970))|(12/30/|30[/.]12[/.])1899)([ T].*)?");

  private final List<String> titles;
  private final List<String> plainTitles;
  private final Map<String, Integer> positions = new LinkedHashMap<>();
  private final List<String> faults = new ArrayList<>();

  /** Whether {@code valid-until} is a column like "Termination Date", found by its usual name. */
  private final boolean hasLeavingDates;

  ColumnMapping(Source source, TableKind kind, List<String> titles) {
    this.titles = titles;
    this.plainTitles = titles.stream().map(ColumnMapping::plain).toList();
    Map<String, String> named = requireNonNull(source.layouts().get(kind)).columns();
    named.forEach(
        (field, column) -> {
          if (!find(field, List.of(column))) {
            faults.add("it has no column " + ErrorPhrases.quote(column) + " for " + field);
          }
        });
    Set<Integer> taken =
        Set.copyOf(Maps.filterKeys(positions, field -> !field.equals(Fields.KEY)).values());
    kind.fields()
        .forEach(
            (field, usual) -> {
              // The other tables can call a user's key what the users do.
              String key =
                  field.equals(Fields.USER)
                      ? requireNonNull(source.layouts().get(TableKind.USERS))
                          .columns()
                          .get(Fields.KEY)
                      : null;
              if (!named.containsKey(field)
                  && find(field, Stream.concat(Stream.ofNullable(key), usual.stream()).toList())
                  && taken.contains(positions.get(field))
                  && yieldsToMap(kind, field)) {
                positions.remove(field);
              }
            });
    Integer until = positions.get(Fields.VALID_UNTIL);
    this.hasLeavingDates =
        until != null
            && !named.containsKey(Fields.VALID_UNTIL)
            && !plain(titles.get(until)).equals(plain(Fields.VALID_UNTIL));
    Set<String> needed =
        kind == TableKind.USERS
            ? Sets.union(kind.essential(), source.required())
            : kind.essential();
    needed.stream()
        .filter(field -> !positions.containsKey(field) && !named.containsKey(field))
        .forEach(
            field ->
                faults.add(
                    "it has no column for "
                        + field
                        + "; name one under "
                        + (kind == TableKind.USERS
                            ? field.equals(Fields.KEY) ? "\"key\"" : "\"map\""
                            : "csv." + kind.key() + ".map")));
  }

  /** Whether a field gives up the column that it has found, if the file maps that to another. */
  private boolean yieldsToMap(TableKind kind, String field) {
    boolean byOwnName =
        plain(titles.get(requireNonNull(positions.get(field)))).equals(plain(field));
    return Fields.isAttribute(field)
        || (kind == TableKind.USERS
            && !byOwnName
            && !field.equals(Fields.KEY)
            && !field.equals(Fields.LOGIN));
  }

  /**
   * Takes the first of the names that a column has. Letter case, spaces and punctuation count only
   * to break a tie.
   */
  private boolean find(String field, List<String> names) {
    for (String name : names) {
      String plainName = plain(name);
      List<Integer> found =
          IntStream.range(0, titles.size())
              .filter(i -> plainTitles.get(i).equals(plainName))
              .boxed()
              .toList();
      List<Integer> exact = found.stream().filter(i -> titles.get(i).equals(name)).toList();
      if (found.size() > 1 && exact.size() != 1) {
        faults.add(
            "it has more than one column "
                + ErrorPhrases.quote(name)
                + "; rename all but the one for "
                + field);
      }
      if (!found.isEmpty()) {
        positions.put(field, (exact.isEmpty() ? found : exact).get(0));
        return true;
      }
    }
    return false;
  }

  private static String plain(String title) {
    String plain = NOT_PART.matcher(LooseComparison.key(title)).replaceAll("");
    return plain.isEmpty() ? title : plain;
  }

  Map<String, Integer> positions() {
    return positions;
  }

  List<String> titles() {
    return titles;
  }

  /** The fields of a row whose cells have slipped by {@code shift} to the right. */
  Map<String, String> fields(List<String> cells, int shift) {
    Map<String, String> fields = new LinkedHashMap<>();
    positions.forEach(
        (field, position) -> {
          int at = position + shift;
          fields.put(field, at >= 0 && at < cells.size() ? value(field, cells.get(at)) : "");
        });
    return fields;
  }

  String value(String field, String cell) {
    return hasLeavingDates
            && field.equals(Fields.VALID_UNTIL)
            && NO_DATE_YET.matcher(cell).matches()
        ? ""
        : cell;
  }

  /** Empty if no field reads the last column. */
  String lastField() {
    return Maps.filterValues(positions, position -> position == titles.size() - 1).keySet().stream()
        .findFirst()
        .orElse("");
  }

  Map<String, String> columns() {
    return ImmutableMap.copyOf(Maps.transformValues(positions, titles::get));
  }

  /** The columns that look as if they say who has left, and that no field reads. */
  List<String> unreadStatusColumns() {
    return IntStream.range(0, titles.size())
        .filter(i -> !positions.containsValue(i))
        .mapToObj(titles::get)
        .filter(title -> ABOUT_LEAVING.matcher(plain(title)).matches())
        .toList();
  }

  boolean fits() {
    return faults.isEmpty();
  }

  void requireFit(String table) {
    if (!fits()) {
      throw new SourceFailure(
          table
              + ": "
              + faults.get(0)
              + ". Its columns are "
              + Ascii.truncate(String.join(", ", titles), 400, "..."));
    }
  }
}
