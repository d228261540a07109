package dev.gatehouse.cli.serve;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandleProxies;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.util.concurrent.CountDownLatch;
import org.slf4j.LoggerFactory;

/** Operating system signals. The JDK offers them only through a class that we must not link to. */
public final class Signals {
  private Signals() {}

  /** Runs {@code action} on each such signal. Does nothing where the system has no such signal. */
  static void on(String name, Runnable action) {
    try {
      Class<?> signal = Class.forName("sun.misc.Signal");
      Class<?> handler = Class.forName("sun.misc.SignalHandler");
      MethodHandle run =
          MethodHandles.publicLookup()
              .findVirtual(Runnable.class, "run", MethodType.methodType(void.class))
              .bindTo(action);
      Object proxy =
          MethodHandleProxies.asInterfaceInstance(
              handler, MethodHandles.dropArguments(run, 0, signal));
      signal
          .getMethod("handle", signal, handler)
          .invoke(null, signal.getConstructor(String.class).newInstance(name), proxy);
    } catch (ReflectiveOperationException e) {
      LoggerFactory.getLogger(Signals.class).info("SIG{} is not available here", name);
    }
  }

  /** A latch that SIGTERM and Ctrl-C open, so that a command can end in good order. */
  public static CountDownLatch termination() {
    CountDownLatch asked = new CountDownLatch(1);
    on("TERM", asked::countDown);
    on("INT", asked::countDown);
    return asked;
  }
}
