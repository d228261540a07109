package dev.gatehouse.config.yaml;

import com.google.common.collect.ImmutableMap;
import com.google.common.primitives.Longs;
import dev.gatehouse.policy.InvalidRuleException;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Parses durations, whole numbers and sizes. */
final class Quantities {
  private static final Pattern DURATION = Pattern.compile("(\\d{1,9}) ?(ms|s|m|h|d)");
  private static final Pattern SIZE = Pattern.compile("(\\d{1,9}) ?(KiB|MiB)?");
  private static final ImmutableMap<String, ChronoUnit> UNITS =
      ImmutableMap.of(
          "ms", ChronoUnit.MILLIS,
          "s", ChronoUnit.SECONDS,
          "m", ChronoUnit.MINUTES,
          "h", ChronoUnit.HOURS,
          "d", ChronoUnit.DAYS);

  private Quantities() {}

  static Duration duration(String text) throws InvalidRuleException {
    Matcher matcher = DURATION.matcher(text.equals("0") ? "0s" : text);
    Duration duration =
        matcher.matches()
            ? Duration.of(Long.parseLong(matcher.group(1)), UNITS.get(matcher.group(2)))
            : null;
    if (duration == null || duration.toDays() > 366) {
      throw new InvalidRuleException(
          "write a whole number with a unit, like 500ms, 30s, 5m, 8h or 7d, up to a year");
    }
    return duration;
  }

  static int number(String text, int least, int most) throws InvalidRuleException {
    return inRange(
        Longs.tryParse(text), least, most, "a whole number from " + least + " to " + most);
  }

  /** In bytes. */
  static int size(String text, int most) throws InvalidRuleException {
    return inRange(
        bytes(text), 1 << 10, most, "a size from 1KiB to " + (most >> 20) + "MiB, like 16KiB");
  }

  private static @Nullable Long bytes(String text) {
    Matcher size = SIZE.matcher(text);
    if (!size.matches()) {
      return null;
    }
    String unit = size.group(2);
    return Long.parseLong(size.group(1)) << (unit == null ? 0 : unit.equals("KiB") ? 10 : 20);
  }

  private static int inRange(@Nullable Long number, int least, int most, String expected)
      throws InvalidRuleException {
    if (number == null || number < least || number > most) {
      throw new InvalidRuleException("write " + expected);
    }
    return number.intValue();
  }
}
