package dev.gatehouse.e2e.harness;

import java.util.ArrayDeque;
import java.util.Deque;
import org.junit.jupiter.api.Assertions;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.function.Executable;

/** What a test has started. All of it is closed after the test, the last first, whatever fails. */
public final class Parts implements AfterEachCallback {
  private final Deque<Executable> closes = new ArrayDeque<>();

  public <T extends AutoCloseable> T keep(T part) {
    closes.push(part::close);
    return part;
  }

  @Override
  public void afterEach(ExtensionContext context) {
    Assertions.assertAll(closes);
  }
}
