package dev.gatehouse.gateway.guard.waf.modsecurity;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.google.common.collect.ImmutableList;
import com.sun.jna.NativeLibrary;
import com.sun.jna.Pointer;
import dev.gatehouse.config.problems.FileErrors;
import dev.gatehouse.policy.InvalidRuleException;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Finds regular expressions that do not compile. libmodsecurity 3.0.9 loads such a rule, and it
 * never matches. They are tried with the PCRE2 that the library itself uses, if it uses that.
 */
public final class RulePatterns {
  private static final Pattern INCLUDE = Pattern.compile("(?i)\\s*Include\\s+\"?(.*?)\"?\\s*");
  private static final Pattern RULE =
      Pattern.compile(
          "(?is)\\s*SecRule\\s+(?:\"[^\"]*+\"|\\S++)\\s+\"!?(?:@rx\\s|(?![@!]))((?:[^\"\\\\]++|\\\\.)*+)\"");
  private static final int MOST_DEPTH = 16;

  private RulePatterns() {}

  /** Checks a file that the engine has accepted, and those that it includes. */
  public static void check(Path file) throws InvalidRuleException {
    NativeLibrary library = LibModSecurity.library();
    try {
      library.getFunction("pcre2_compile_8");
    } catch (UnsatisfiedLinkError otherEngine) {
      return;
    }
    try {
      check(library, file, 0);
    } catch (IOException e) {
      throw new InvalidRuleException(
          "cannot read " + file + " or a file that it includes: " + FileErrors.describe(e));
    }
  }

  private static void check(NativeLibrary library, Path file, int depth)
      throws IOException, InvalidRuleException {
    StringBuilder directive = new StringBuilder();
    int first = 1;
    int number = 0;
    for (String line : Files.readAllLines(file, ISO_8859_1)) {
      number++;
      if (line.endsWith("\\")) {
        directive.append(line, 0, line.length() - 1);
        continue;
      }
      Matcher rule = RULE.matcher(directive.append(line));
      Matcher include = INCLUDE.matcher(directive);
      // One with a macro is put together for each request.
      if (rule.lookingAt() && !rule.group(1).contains("%{") && !compiles(library, rule.group(1))) {
        throw new InvalidRuleException(
            file
                + ":"
                + first
                + ": the regular expression does not compile, so the rule would never match");
      }
      if (include.matches() && depth < MOST_DEPTH) {
        for (Path included : matching(file, include.group(1))) {
          check(library, included, depth + 1);
        }
      }
      directive.setLength(0);
      first = number + 1;
    }
  }

  private static List<Path> matching(Path from, String name) throws IOException {
    int slash = name.lastIndexOf('/');
    Path directory = from.resolveSibling(name.substring(0, slash + 1));
    if (!Files.isDirectory(directory)) {
      return List.of();
    }
    try (DirectoryStream<Path> files =
        Files.newDirectoryStream(directory, name.substring(slash + 1))) {
      return ImmutableList.copyOf(files);
    }
  }

  private static boolean compiles(NativeLibrary library, String pattern) {
    Pointer code =
        library
            .getFunction("pcre2_compile_8")
            .invokePointer(
                new @Nullable Object[] {
                  LibModSecurity.octets(pattern),
                  (long) pattern.length(),
                  0,
                  new int[1],
                  new long[1],
                  null
                });
    if (code != null) {
      library.getFunction("pcre2_code_free_8").invokeVoid(new Object[] {code});
    }
    return code != null;
  }
}
