package dev.gatehouse.micro;

import dev.gatehouse.policy.path.BadTargetException;
import dev.gatehouse.policy.path.RequestPath;
import java.net.URI;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/** Our check and reading of a path, beside the JDK's parser, which only checks and decodes. */
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@Warmup(iterations = 4, time = 1)
@Measurement(iterations = 5, time = 1)
@Fork(1)
@State(Scope.Thread)
public class PathParsing {
  @Param({"/customers/42/orders", "/files/caf%C3%A9;v=2/a%20b"})
  public String path = "";

  @Benchmark
  public RequestPath gatehouse() throws BadTargetException {
    return RequestPath.parse(path, false);
  }

  @Benchmark
  public String jdk() {
    return URI.create(path).normalize().getPath();
  }
}
