package dev.gatehouse.gateway.observe;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.util.concurrent.Uninterruptibles;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.channels.SeekableByteChannel;
import java.nio.channels.WritableByteChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Appends lines to a log, and knows how many did not get there. After a write that broke off, as on
 * a full disk, the next starts on a line of its own. One thread uses it.
 */
final class LineWriter {
  /** {@code failure} is null if none is lost. */
  record Outcome(int lost, @Nullable IOException failure) {}

  /** {@code System.out} would hide a failure. */
  private static final FileChannel STANDARD_OUTPUT =
      new FileOutputStream(FileDescriptor.out).getChannel();

  private final WritableByteChannel standardOutput;
  private boolean outputIsMidLine;

  LineWriter() {
    this(STANDARD_OUTPUT);
  }

  LineWriter(WritableByteChannel standardOutput) {
    this.standardOutput = standardOutput;
  }

  /**
   * Opening the file each time lets it be rotated by a plain rename. Null means standard output.
   */
  Outcome write(@Nullable Path file, List<String> lines) {
    boolean midLine = file == null ? outputIsMidLine : endsMidLine(file);
    ByteBuffer text =
        ByteBuffer.wrap(
            lines.stream()
                .map(line -> line + "\n")
                .collect(Collectors.joining("", midLine ? "\n" : "", ""))
                .getBytes(UTF_8));
    try (FileChannel own =
        file == null
            ? null
            : FileChannel.open(file, StandardOpenOption.CREATE, StandardOpenOption.APPEND)) {
      while (text.hasRemaining()) {
        if ((own == null ? standardOutput : own).write(text) == 0) {
          // A pipe that does not block is full.
          Uninterruptibles.sleepUninterruptibly(Duration.ofMillis(10));
        }
      }
      return new Outcome(0, null);
    } catch (IOException e) {
      long unwritten =
          IntStream.range(text.position(), text.limit()).filter(i -> text.get(i) == '\n').count();
      return new Outcome((int) Math.min(unwritten, lines.size()), e);
    } finally {
      if (file == null && text.position() > 0) {
        outputIsMidLine = text.get(text.position() - 1) != '\n';
      }
    }
  }

  /** The file is asked, as another process may have left it so. */
  private static boolean endsMidLine(Path file) {
    if (!Files.isRegularFile(file)) {
      return false;
    }
    try (SeekableByteChannel in = Files.newByteChannel(file)) {
      ByteBuffer last = ByteBuffer.allocate(1);
      return in.size() > 0 && in.position(in.size() - 1).read(last) == 1 && last.get(0) != '\n';
    } catch (IOException notForReading) {
      return false;
    }
  }
}
