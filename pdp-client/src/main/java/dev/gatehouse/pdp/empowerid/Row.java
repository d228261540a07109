package dev.gatehouse.pdp.empowerid;

import com.google.common.base.Strings;
import dev.gatehouse.pdp.remote.PointFailure;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * One row of a reply, valid until the next is read. Columns count from 1.
 *
 * @param cells as text, where JSON's null is the empty string; null for a list or an object
 */
record Row(int number, List<@Nullable String> cells) {
  /** For telling whose row this is, since those of others can hold anything. */
  String peek(int column) {
    return column > cells.size() ? "" : Strings.nullToEmpty(cells.get(column - 1));
  }

  void requireWidth(int columns) {
    if (cells.size() != columns) {
      throw PointFailure.malformed(
          "row " + number + " has " + cells.size() + " columns, not " + columns);
    }
  }

  String text(int column) {
    String cell = column > cells.size() ? null : cells.get(column - 1);
    if (cell == null) {
      throw bad(column, "text");
    }
    return cell;
  }

  /**
   * A path or a pattern. A switch in its place shows that the columns are not what we take them
   * for.
   */
  String matcher(int column) {
    String text = text(column);
    if (text.equals("true") || text.equals("false")) {
      throw bad(column, "a path or a pattern");
    }
    return text;
  }

  String id(int column) {
    String id = Ids.canonical(text(column).strip());
    if (id.isEmpty() || id.contains(",")) {
      throw bad(column, "an id");
    }
    return id;
  }

  boolean flag(int column) {
    return switch (text(column).toLowerCase(Locale.ROOT)) {
      case "true" -> true;
      case "false", "" -> false;
      default -> throw bad(column, "true or false");
    };
  }

  PointFailure bad(int column, String expected) {
    return PointFailure.malformed("column " + column + " of row " + number + " is not " + expected);
  }
}
