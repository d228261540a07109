package dev.gatehouse.directory.sync.read;

import static java.util.Objects.requireNonNullElse;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableSet;
import com.google.common.collect.Iterables;
import dev.gatehouse.config.problems.ErrorPhrases;
import dev.gatehouse.policy.InvalidRuleException;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.format.ResolverStyle;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads dates as people and spreadsheets write them, into ISO 8601. */
public final class Dates {
  private static final Pattern TIME =
      Pattern.compile(
          "(?i)(.+?)(?:[ T]+(\\d{1,2}:\\d\\d(?::\\d\\d(?:\\.\\d+)?)?) ?([AP]M)? ?(Z|[+-]\\d\\d(?::?\\d\\d)?)?)?");
  private static final Pattern NUMBERS =
      Pattern.compile("(\\d{1,2})[-/.] ?(\\d{1,2})[-/.] ?(\\d{4}|\\d\\d)");
  private static final ImmutableList<DateTimeFormatter> CLEAR =
      Stream.of(
              "uuuu-M-d",
              "uuuu/M/d",
              "uuuu.M.d",
              "uuuuMMdd",
              "d MMM uuuu",
              "d-MMM-uuuu",
              "d MMMM uuuu",
              "MMM d[,] uuuu",
              "MMMM d[,] uuuu")
          .map(Dates::format)
          .collect(ImmutableList.toImmutableList());

  private static final ImmutableList<DateTimeFormatter> UNCLEAR =
      Stream.of("d/M/uuuu", "M/d/uuuu", "d/M/uu", "M/d/uu", "uu/M/d", "d/MMM/uu", "uu/MMM/d")
          .map(Dates::format)
          .collect(ImmutableList.toImmutableList());
  private static final Pattern NONE =
      Pattern.compile("(?i)null|\\\\N|n/?a|none|-+|0|0000-00-00( 00:00:00)?|00[/.]00[/.]0000");

  private final String pattern;
  private final @Nullable DateTimeFormatter own;

  /** {@code pattern} is the source's {@code date-format}, or empty. */
  public Dates(String pattern) {
    this.pattern = pattern;
    // Spreadsheets drop the zero of a day or a month.
    this.own =
        pattern.isEmpty()
            ? null
            : format(
                pattern.replace('y', 'u').replaceAll("(?<![A-Za-z])([dM])\\1(?![A-Za-z])", "$1"));
  }

  private static DateTimeFormatter format(String pattern) {
    return new DateTimeFormatterBuilder()
        .parseCaseInsensitive()
        .appendPattern(pattern)
        .toFormatter(Locale.ENGLISH)
        .withResolverStyle(ResolverStyle.STRICT);
  }

  /**
   * A day, or an instant if the text has a time and {@code dayOnly} is false. Without a zone, a
   * time is in UTC, and midnight means the day.
   */
  public String read(String text, boolean dayOnly) throws InvalidRuleException {
    Matcher parts = TIME.matcher(text);
    try {
      LocalDate day = day(text, parts.matches() ? parts.group(1) : text);
      if (dayOnly || !parts.matches() || parts.group(2) == null) {
        return day.toString();
      }
      LocalTime time =
          LocalTime.parse(parts.group(2).indexOf(':') == 1 ? "0" + parts.group(2) : parts.group(2));
      if (parts.group(3) != null) {
        time =
            time.withHour(time.getHour() % 12 + (parts.group(3).equalsIgnoreCase("PM") ? 12 : 0));
      }
      return parts.group(4) == null && time.equals(LocalTime.MIDNIGHT)
          ? day.toString()
          : day.atTime(time)
              .toInstant(
                  ZoneOffset.of(requireNonNullElse(parts.group(4), "Z").toUpperCase(Locale.ROOT)))
              .toString();
    } catch (DateTimeException e) {
      throw new InvalidRuleException(
          ErrorPhrases.quote(text)
              + " is not a date; write it like "
              + (pattern.isEmpty() ? "2026-03-04, or set date-format" : pattern));
    }
  }

  /** Whether it is what a database or a clerk writes for no date. */
  static boolean isNone(String text) {
    return NONE.matcher(text).matches();
  }

  /** The latest day that a text like 03/04/26 can mean; empty if it is no such text. */
  static String latest(String text) {
    Matcher parts = TIME.matcher(text);
    String day = (parts.matches() ? parts.group(1) : text).replaceAll("[-/. ]+", "/");
    List<LocalDate> readings = new ArrayList<>();
    for (DateTimeFormatter format : UNCLEAR) {
      try {
        readings.add(LocalDate.parse(day, format));
      } catch (DateTimeException e) {
        // The next may fit.
      }
    }
    return readings.isEmpty() ? "" : Collections.max(readings).toString();
  }

  private LocalDate day(String whole, String text) throws InvalidRuleException {
    for (DateTimeFormatter format :
        Iterables.concat(own == null ? List.<DateTimeFormatter>of() : List.of(own), CLEAR)) {
      for (String part : ImmutableSet.of(text, whole)) {
        try {
          return LocalDate.parse(part, format);
        } catch (DateTimeException e) {
          // The next may fit.
        }
      }
    }
    Matcher numbers = NUMBERS.matcher(text);
    if (own != null || !numbers.matches()) {
      throw new DateTimeException(text);
    }
    int first = Integer.parseInt(numbers.group(1));
    int second = Integer.parseInt(numbers.group(2));
    if (numbers.group(3).length() == 2 || (first <= 12 && second <= 12 && first != second)) {
      throw new InvalidRuleException(
          ErrorPhrases.quote(text)
              + " can be read in more than one way; set date-format, like dd/MM/yyyy or MM/dd/yyyy");
    }
    return LocalDate.of(
        Integer.parseInt(numbers.group(3)), Math.min(first, second), Math.max(first, second));
  }
}
