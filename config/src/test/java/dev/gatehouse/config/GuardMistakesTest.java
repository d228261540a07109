package dev.gatehouse.config;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Mistakes in {@code waf} and {@code rate-limit}. */
class GuardMistakesTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      rate-limit: {requests: 0, per: 1s}                                  | from 1 to 1000000
      rate-limit: {requests: 5}                                           | has no "per"
      rate-limit: {requests: 5, per: 0}                                   | more than zero
      rate-limit: {requests: 5000, per: 1ms}                              | a million requests a second
      rate-limit: {requests: 5, per: 1s, by: adress}                      | did you mean "address"?
      waf: {mode: block}                                                  | has no "rules"
      waf: {rules: r.conf, mode: blok}                                    | did you mean "block"?
      waf: {rules: r.conf, body-limit: 1MiB, text-limit: 2MiB}            | raise that too
      waf: {rules: r.conf, exclusions: [{prefix: /a}]}                    | excludes nothing
      waf: {rules: r.conf, exclusions: [{rules: []}]}                     | empty list
      waf: {rules: r.conf, exclusions: [{rules: '1,ctl:ruleEngine=Off'}]} | like 942100
      waf: {rules: r.conf, exclusions: [{tags: 'a,allow'}]}               | like attack-sqli
      waf: {rules: r.conf, exclusions: [{fields: comment}]}               | like ARGS:comment
      """)
  void aMistakeGivesOneErrorThatNamesIt(String line, String message, @TempDir Path directory)
      throws IOException {
    Files.createFile(directory.resolve("r.conf"));
    assertThat(
            new ConfigurationFiles(directory)
                .errors(ConfigurationFiles.BASE + "    " + line + "\n"))
        .singleElement()
        .asString()
        .contains(message);
  }
}
