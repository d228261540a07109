package dev.gatehouse.directory.sync.model;

import com.google.common.base.CharMatcher;
import com.google.common.collect.ImmutableSet;
import dev.gatehouse.config.directory.Fields;
import dev.gatehouse.config.problems.ErrorPhrases;
import dev.gatehouse.policy.InvalidRuleException;
import dev.gatehouse.policy.condition.LooseComparison;
import dev.gatehouse.policy.path.LetterCase;
import java.text.Normalizer;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;

/** Reads the cells of a row, and says what an account's switches and dates mean. */
public final class CellValues {
  private static final int LONGEST = 1_024;
  private static final Pattern ROUNDED = Pattern.compile("\\d(?:[.,]\\d+)?E\\+\\d+");
  private static final Pattern SHEET_ERROR =
      Pattern.compile("#(N/A|REF!|VALUE!|NAME\\?|DIV/0!|NUM!|NULL!|#{3,})");
  private static final CharMatcher SPACE = CharMatcher.whitespace().precomputed();
  private static final ImmutableSet<String> YES =
      ImmutableSet.of("true", "yes", "y", "1", "on", "wahr", "ja", "vrai", "oui", "verdadero");
  private static final ImmutableSet<String> NO =
      ImmutableSet.of("false", "no", "n", "0", "off", "falsch", "nein", "faux", "non", "falso");
  private static final ImmutableSet<String> GONE =
      ImmutableSet.of(
          "inactive",
          "terminated",
          "disabled",
          "left",
          "leaver",
          "resigned",
          "retired",
          "suspended",
          "deceased");

  private CellValues() {}

  /** On one line, with single spaces, and with each accent in one form. */
  public static String text(String cell) throws InvalidRuleException {
    String text = SPACE.trimAndCollapseFrom(cell, ' ');
    if (text.length() > LONGEST || CharMatcher.javaIsoControl().matchesAnyOf(text)) {
      throw new InvalidRuleException(
          "it is longer than " + LONGEST + " characters, or has a control character");
    }
    if (text.startsWith("#") && SHEET_ERROR.matcher(text).matches()) {
      throw new InvalidRuleException(text + " is a spreadsheet's error, and no value");
    }
    return LetterCase.isAscii(text) ? text : Normalizer.normalize(text, Normalizer.Form.NFC);
  }

  /** Text that tells one thing from another. */
  public static String id(String cell) throws InvalidRuleException {
    String text = text(cell);
    if (text.length() > 255) {
      throw new InvalidRuleException("it is longer than 255 characters");
    }
    if (text.contains("E+") && ROUNDED.matcher(text).matches()) {
      throw new InvalidRuleException(
          "a spreadsheet has rounded it to " + text + "; format that column as text");
    }
    return text;
  }

  public static String key(String cell) throws InvalidRuleException {
    return LooseComparison.withoutZeros(id(cell));
  }

  public static boolean isKey(String cell) {
    try {
      return !key(cell).isEmpty();
    } catch (InvalidRuleException e) {
      return false;
    }
  }

  public static boolean flag(String field, String cell) throws InvalidRuleException {
    String word = cell.toLowerCase(Locale.ROOT);
    boolean isActive = field.equals(Fields.ACTIVE);
    if (YES.contains(word) || word.equals(field) || (isActive && word.equals("enabled"))) {
      return true;
    }
    if (NO.contains(word) || (isActive && GONE.contains(word))) {
      return false;
    }
    if (word.isEmpty() && !isActive) {
      return Boolean.TRUE.equals(Fields.SWITCHES.get(field));
    }
    throw new InvalidRuleException(
        ErrorPhrases.quote(cell)
            + " is neither yes nor no; say which it is, like flow: {"
            + field
            + ": {lookup: {A: true, T: false}}}");
  }

  static boolean isOn(Map<String, String> fields, String flag) {
    String value = fields.get(flag);
    return value == null ? Boolean.TRUE.equals(Fields.SWITCHES.get(flag)) : value.equals("true");
  }

  public static boolean isOver(Map<String, String> fields, Instant now) {
    return !isOn(fields, Fields.ACTIVE)
        || isOn(fields, Fields.DISABLED)
        || isOn(fields, Fields.DELETED)
        || !now.isBefore(until(fields));
  }

  public static Instant from(Map<String, String> fields) {
    return instant(fields.getOrDefault(Fields.VALID_FROM, ""), 0, Instant.MIN);
  }

  /** The last day counts whole. */
  public static Instant until(Map<String, String> fields) {
    return instant(fields.getOrDefault(Fields.VALID_UNTIL, ""), 1, Instant.MAX);
  }

  private static Instant instant(String iso, int daysLater, Instant none) {
    return iso.isEmpty()
        ? none
        : iso.contains("T")
            ? Instant.parse(iso)
            : LocalDate.parse(iso).plusDays(daysLater).atStartOfDay().toInstant(ZoneOffset.UTC);
  }
}
