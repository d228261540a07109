package dev.gatehouse.gateway.reply.visibility;

import com.google.common.base.CharMatcher;
import com.google.common.base.Splitter;
import com.google.common.base.Strings;
import com.google.common.collect.ImmutableSet;
import dev.gatehouse.config.applications.headers.HeaderNames;
import dev.gatehouse.policy.path.BadTargetException;
import dev.gatehouse.policy.path.Percent;
import io.netty.handler.codec.http.HttpHeaders;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The methods that a backend may take a request to have.
 *
 * @param named that of the request line, and those that a header or the query puts in its place
 * @param inQuery whether the query has {@code _method}
 */
record EffectiveMethods(ImmutableSet<String> named, boolean inQuery) {
  private static final ImmutableSet<String> READS = ImmutableSet.of("GET", "HEAD", "OPTIONS");

  private static final Splitter PAIRS = Splitter.on(CharMatcher.anyOf("&;"));

  /** PHP reads a dot in a parameter's name as an underscore, and skips spaces before it. */
  private static final Pattern PARAMETER =
      Pattern.compile("(?is)[ +]*+[_.]method(?:\\[[^=]*)?(?:=(.*))?");

  static EffectiveMethods of(String method, HttpHeaders headers, @Nullable String query) {
    ImmutableSet.Builder<String> named = ImmutableSet.<String>builder().add(method);
    headers.forEach(
        header -> {
          if (isOverride(header.getKey())) {
            named.add(header.getValue().toUpperCase(Locale.ROOT));
          }
        });
    boolean inQuery = false;
    for (String pair : PAIRS.split(Strings.nullToEmpty(query))) {
      Matcher parameter = PARAMETER.matcher(decoded(pair));
      if (parameter.matches()) {
        inQuery = true;
        named.add(Strings.nullToEmpty(parameter.group(1)).toUpperCase(Locale.ROOT));
      }
    }
    return new EffectiveMethods(named.build(), inQuery);
  }

  private static String decoded(String pair) {
    try {
      return Percent.decode(pair);
    } catch (BadTargetException malformed) {
      return pair;
    }
  }

  static boolean isOverride(String header) {
    return HeaderNames.METHOD_OVERRIDES.contains(HeaderNames.normalize(header));
  }

  boolean mayWrite() {
    return !READS.containsAll(named);
  }

  boolean isOnly(String method) {
    return named.equals(ImmutableSet.of(method));
  }
}
