package dev.gatehouse.config.values;

import com.google.common.base.Splitter;
import dev.gatehouse.policy.InvalidRuleException;
import dev.gatehouse.policy.path.PathReading;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;

/** A path that Gatehouse answers itself. It is recognised in any letter case. */
public record ReservedPath(String text, List<String> segments) {
  private static final Pattern FORM = Pattern.compile("(/[A-Za-z0-9_~-][A-Za-z0-9._~-]*)+");

  public static ReservedPath of(String text) {
    return new ReservedPath(
        text, Splitter.on('/').omitEmptyStrings().splitToList(text.toLowerCase(Locale.ROOT)));
  }

  public static ReservedPath parse(String text) throws InvalidRuleException {
    if (!FORM.matcher(text).matches()) {
      throw new InvalidRuleException(
          "write a path of letters, digits and -._~ with a leading slash and no trailing one, like /auth/callback");
    }
    return of(text);
  }

  public boolean is(PathReading path) {
    return path.segments().size() == segments.size() && covers(path);
  }

  /** Whether {@code path} is this one or below it. */
  public boolean covers(PathReading path) {
    return path.startsWith(segments, false);
  }
}
