package dev.gatehouse.config.yaml;

import org.snakeyaml.engine.v2.exceptions.MarkedYamlEngineException;

/**
 * Words a YAML syntax error and guesses the cure. It never shows the line, which may hold a secret.
 */
final class SyntaxErrors {
  private SyntaxErrors() {}

  static String explain(MarkedYamlEngineException error, String text) {
    int lineNumber = error.getProblemMark().map(mark -> mark.getLine()).orElse(0);
    String line = text.lines().skip(lineNumber).findFirst().orElse("");
    String cause = String.valueOf(error.getProblem()).strip().lines().findFirst().orElse("");
    String started =
        error
            .getContextMark()
            .filter(mark -> mark.getLine() != lineNumber)
            .map(mark -> " (in what starts on line " + (mark.getLine() + 1) + ")")
            .orElse("");
    return "this is not valid YAML: " + cause + started + "; " + cure(cause, line);
  }

  private static String cure(String cause, String line) {
    if (line.contains("\t")) {
      return "use spaces, not tabs";
    }
    if (line.contains("\u00a0")) {
      return "replace the no-break space with a plain one";
    }
    if (cause.contains("escape")) {
      return "put text with backslashes in 'single quotes'";
    }
    if (line.matches(".*: +\\{(argon2|bcrypt)}.*")) {
      return "put the hash in quotes";
    }
    if (line.matches(".*[\\[{,].*[^\"'][$/]\\{.*")) {
      return "inside [ ] or { }, put a value that has braces in quotes";
    }
    return "check the indentation, brackets and quotes here and just above";
  }
}
