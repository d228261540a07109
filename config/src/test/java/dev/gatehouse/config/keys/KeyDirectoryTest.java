package dev.gatehouse.config.keys;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gatehouse.config.problems.StartupException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class KeyDirectoryTest {
  @TempDir Path dataDir;

  @Test
  void aKeyIsMadeOnceAndOnlyItsOwnerCanReadIt() throws Exception {
    assertThat(new KeyDirectory(dataDir).<String>key("a", () -> "first", text -> text))
        .isEqualTo("first");
    assertThat(new KeyDirectory(dataDir).<String>key("a", () -> "second", text -> text))
        .isEqualTo("first");
    Assumptions.assumeTrue(dataDir.getFileSystem().supportedFileAttributeViews().contains("posix"));
    assertThat(
            PosixFilePermissions.toString(Files.getPosixFilePermissions(dataDir.resolve("keys/a"))))
        .isEqualTo("rw-------");
    assertThat(
            PosixFilePermissions.toString(Files.getPosixFilePermissions(dataDir.resolve("keys"))))
        .isEqualTo("rwx------");
  }

  @Test
  void aDamagedKeyIsReportedAndKept() throws Exception {
    Path file =
        Files.writeString(Files.createDirectory(dataDir.resolve("keys")).resolve("a"), "damaged");
    assertThatThrownBy(() -> new KeyDirectory(dataDir).key("a", () -> "1", Integer::valueOf))
        .isInstanceOf(StartupException.class)
        .hasMessageContaining("not a usable key");
    assertThat(file).hasContent("damaged");
  }

  @Test
  void ofTwoNodesThatStartTogetherBothUseTheFirstKey(@TempDir Path shared) {
    KeyDirectory keys = new KeyDirectory(shared);
    assertThat(
            keys.<String>key(
                "k",
                () -> keys.key("k", () -> "first", text -> text) + " and second",
                text -> text))
        .isEqualTo("first");
  }
}
