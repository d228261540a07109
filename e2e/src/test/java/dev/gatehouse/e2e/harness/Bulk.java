package dev.gatehouse.e2e.harness;

import static org.awaitility.Awaitility.await;

import dev.gatehouse.gateway.testing.Head;
import dev.gatehouse.gateway.testing.Wire;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Random;
import java.util.concurrent.atomic.AtomicLong;
import java.util.zip.CRC32;
import java.util.zip.CheckedOutputStream;

/** Large bodies that are never held in memory. */
public final class Bulk {
  private Bulk() {}

  /**
   * Writes {@code total} bytes, counting them in {@code written}. Returns their checksum, or -1 if
   * cut off.
   */
  public static long write(Wire wire, long total, AtomicLong written) {
    byte[] block = new byte[1 << 18];
    new Random(1).nextBytes(block);
    CRC32 checksum = new CRC32();
    try {
      for (long at = 0; at < total; at += block.length) {
        ByteBuffer.wrap(block).putLong(at);
        checksum.update(block);
        wire.out().write(block);
        written.addAndGet(block.length);
      }
      return checksum.getValue();
    } catch (IOException cutOff) {
      return -1;
    }
  }

  public static long checksum(Wire wire, Head head) throws IOException {
    CheckedOutputStream sink =
        new CheckedOutputStream(OutputStream.nullOutputStream(), new CRC32());
    wire.copyBody(head, sink);
    return sink.getChecksum().getValue();
  }

  /** Waits until a writer has started and then made no progress for a while. */
  public static void awaitStandstill(AtomicLong written) {
    AtomicLong before = new AtomicLong();
    await()
        .atMost(Duration.ofSeconds(60))
        .pollInterval(Duration.ofMillis(400))
        .until(() -> written.get() > 0 && before.getAndSet(written.get()) == written.get());
  }
}
