package dev.gatehouse.gateway.observe;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.WritableByteChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LineWriterTest {
  /** Takes {@code room} bytes, and then fails as a full disk does. */
  private static final class Disk implements WritableByteChannel {
    final StringBuilder written = new StringBuilder();
    int room;

    @Override
    public int write(ByteBuffer bytes) throws IOException {
      if (room == 0) {
        throw new IOException("No space left on device");
      }
      room--;
      written.append((char) bytes.get());
      return 1;
    }

    @Override
    public boolean isOpen() {
      return true;
    }

    @Override
    public void close() {}
  }

  @Test
  void linesThatStandardOutputDoesNotTakeAreCountedAndHalfALineSpoilsNoOther() {
    Disk disk = new Disk();
    LineWriter writer = new LineWriter(disk);
    disk.room = 6;
    assertThat(writer.write(null, List.of("one", "two", "three")).lost()).isEqualTo(2);
    assertThat(writer.write(null, List.of("four")).lost()).isEqualTo(1);
    disk.room = 100;
    assertThat(writer.write(null, List.of("five")).lost()).isZero();
    writer.write(null, List.of("six"));
    assertThat(disk.written).hasToString("one\ntw\nfive\nsix\n");
  }

  @Test
  void aFileThatAnEarlierProcessLeftInTheMiddleOfALineGoesOnInANewOne(@TempDir Path directory)
      throws IOException {
    Path file = Files.writeString(directory.resolve("audit.jsonl"), "one\ntw");
    new LineWriter().write(file, List.of("three"));
    new LineWriter().write(file, List.of("four"));
    assertThat(Files.readAllLines(file)).containsExactly("one", "tw", "three", "four");
  }
}
