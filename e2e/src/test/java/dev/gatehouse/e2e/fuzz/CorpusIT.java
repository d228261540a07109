package dev.gatehouse.e2e.fuzz;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/** Runs each fuzz target on its seeds, and on each input that has ever broken it. */
class CorpusIT {
  @TestFactory
  Stream<DynamicTest> noKeptInputBreaksItsParser() throws IOException {
    List<Path> inputs;
    try (Stream<Path> files = Files.walk(Path.of("src/test/fuzz"))) {
      inputs = files.filter(Files::isRegularFile).sorted().toList();
    }
    assertThat(inputs).isNotEmpty();
    return inputs.stream()
        .map(
            input ->
                DynamicTest.dynamicTest(
                    input.toString(),
                    () ->
                        Class.forName(
                                CorpusIT.class.getPackageName()
                                    + "."
                                    + input.getParent().getFileName())
                            .getMethod("fuzzerTestOneInput", byte[].class)
                            .invoke(null, Files.readAllBytes(input))));
  }
}
