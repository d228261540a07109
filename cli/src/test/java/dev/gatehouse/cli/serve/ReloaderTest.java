package dev.gatehouse.cli.serve;

import static org.assertj.core.api.Assertions.assertThat;

import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.read.ListAppender;
import dev.gatehouse.cli.options.ConfigurationOption;
import dev.gatehouse.cli.options.ConfigurationSource;
import dev.gatehouse.config.problems.StartupException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.slf4j.LoggerFactory;
import picocli.CommandLine;

class ReloaderTest {
  @TempDir Path directory;
  private final Logger logger = (Logger) LoggerFactory.getLogger(Reloader.class);
  private final ListAppender<ILoggingEvent> log = new ListAppender<>();
  private final List<String> served = new ArrayList<>();
  private final List<String> problems = new ArrayList<>();
  private Supplier<List<String>> server = List::of;
  private Reloader reloader;

  @BeforeEach
  void start() throws Exception {
    log.start();
    logger.addAppender(log);
    logger.setAdditive(false);
    Path file = write(naming("first"));
    ConfigurationSource source =
        CommandLine.populateCommand(new ConfigurationOption(), "-c", file.toString()).source();
    source.load(false);
    source.accepted();
    reloader =
        new Reloader(
            source,
            settings -> {
              List<String> waiting = server.get();
              served.add(settings.applications().get(0).name());
              return waiting;
            },
            problems::addAll);
  }

  @AfterEach
  void stop() {
    logger.detachAppender(log);
    logger.setAdditive(true);
  }

  private static String naming(String application) {
    return """
    sign-in: {issuer: "https://id.test", client-id: a}
    applications:
      - url: https://a.test
        upstream: http://b.test
        unmatched: signed-in
        name: %s
    """
        .formatted(application);
  }

  /** Each text has another length, so that a change shows however coarse the file's time is. */
  private Path write(String text) throws IOException {
    return Files.writeString(directory.resolve("gatehouse.yaml"), text);
  }

  private void poll(int times) {
    for (int i = 0; i < times; i++) {
      reloader.poll();
    }
  }

  @Test
  void aFileThatHasNotChangedIsReloadedOnlyWhenAsked() {
    poll(5);
    assertThat(served).isEmpty();
    reloader.reloadNow();
    assertThat(served).containsExactly("first");
  }

  @Test
  void aChangeIsLoadedOnceAndOnlyAfterTheFileHasComeToRest() throws Exception {
    write(naming("second"));
    poll(2);
    write(naming("the-third"));
    poll(2);
    assertThat(served).isEmpty();
    poll(1);
    assertThat(served).containsExactly("the-third");
    poll(5);
    assertThat(reloader.applied()).isEqualTo(1);
  }

  @Test
  void aChangeInAFileThatItNamesCountsToo() throws Exception {
    Files.writeString(directory.resolve("name"), "one");
    write(naming("${file:name}"));
    poll(3);
    Files.writeString(directory.resolve("name"), "another");
    poll(3);
    assertThat(served).containsExactly("one", "another");
  }

  @Test
  void aBadFileIsReportedOnceAndAMendedOneEndsThat() throws Exception {
    write(naming("second") + "rols: {}\n");
    poll(9);
    assertThat(served).isEmpty();
    assertThat(problems).singleElement().asString().contains("did you mean \"roles\"");
    assertThat(reloader.failed()).isEqualTo(1);
    assertThat(reloader.isBroken()).isTrue();
    write(naming("second"));
    poll(3);
    assertThat(served).containsExactly("second");
    assertThat(reloader.isBroken()).isFalse();
  }

  @Test
  void aFileThatLooksHalfWrittenIsTakenOnlyWhenAsked() throws Exception {
    write(naming("fir").strip());
    poll(3);
    assertThat(served).isEmpty();
    assertThat(problems).singleElement().asString().contains("half-written");
    reloader.reloadNow();
    assertThat(served).containsExactly("fir");
  }

  @Test
  void aKeyThatNeedsARestartIsNamedUntilItIsChangedBack() {
    server = () -> List.of("server.listen");
    reloader.reloadNow();
    assertThat(reloader.needsRestart()).isTrue();
    assertThat(log.list)
        .map(ILoggingEvent::getFormattedMessage)
        .anyMatch(line -> line.startsWith("server.listen has changed, which needs a restart"));
    server = List::of;
    reloader.reloadNow();
    assertThat(reloader.needsRestart()).isFalse();
  }

  @Test
  void whatTheServerRefusesIsAFailedReloadInItsOwnWords() {
    server =
        () -> {
          throw new StartupException("no store", null);
        };
    reloader.reloadNow();
    assertThat(problems).containsExactly("no store");
    assertThat(reloader.applied()).isZero();
  }

  @Test
  void aFullHeapIsAFailedReloadThatSaysWhatToDo() {
    server =
        () -> {
          throw new OutOfMemoryError();
        };
    reloader.reloadNow();
    assertThat(problems).singleElement().asString().contains("raise -Xmx");
  }
}
