package dev.gatehouse.e2e.faults;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.Iterables;
import com.google.common.math.Quantiles;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** A node's live heap and direct memory over time, in megabytes. */
final class MemoryWatch {
  /** With these, what is in the old generation after a collection is just what is alive. */
  static final ImmutableList<String> JAVA_OPTIONS =
      ImmutableList.of("-Xmx512m", "-XX:+UseSerialGC", "-XX:MarkSweepDeadRatio=0");

  private final Node node;
  private final List<Double> heap = new ArrayList<>();
  private final List<Double> direct = new ArrayList<>();

  MemoryWatch(Node node) {
    this.node = node;
  }

  void sample() throws Exception {
    node.product().collectGarbage();
    heap.add(node.product().metric("jvm_memory_used_bytes{area=\"heap\",id=\"Tenured") / 1e6);
    direct.add(node.product().metric("gatehouse_buffers_bytes") / 1e6);
    assertThat(Iterables.getLast(heap)).isPositive();
    assertThat(Iterables.getLast(direct))
        .as("with a hundred slow readers")
        .isStrictlyBetween(0.0, 100.0);
  }

  /** The medians of the four quarters. In the first, caches and pools are still filling. */
  private static List<Double> quarters(List<Double> samples) {
    return IntStream.range(0, 4)
        .mapToObj(
            n ->
                Quantiles.median()
                    .compute(samples.subList(n * samples.size() / 4, (n + 1) * samples.size() / 4)))
        .toList();
  }

  void requireFlat() {
    for (List<Double> samples : List.of(heap, direct)) {
      assertThat(quarters(samples).get(3))
          .as("%s: %s", node.name(), samples)
          .isLessThan(quarters(samples).get(1) * 1.05 + 2);
    }
  }

  @Override
  public String toString() {
    return "%s, by quarter: heap %s MB, direct %s MB"
        .formatted(node.name(), text(heap), text(direct));
  }

  private static List<String> text(List<Double> samples) {
    return quarters(samples).stream().map("%.1f"::formatted).toList();
  }
}
