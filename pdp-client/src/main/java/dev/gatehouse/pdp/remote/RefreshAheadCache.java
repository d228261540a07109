package dev.gatehouse.pdp.remote;

import static java.util.Objects.requireNonNull;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.stats.StatsCounter;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;
import reactor.core.publisher.Sinks;

/**
 * A cache in which concurrent misses share one load, and a value that is used in the last quarter
 * of its life is loaded again in the background. Caffeine's own refresh needs the key to hold all
 * that the load does, where ours is a digest.
 *
 * <p>A value's life starts when its load does, as that is the latest moment at which it is sure to
 * have been true. Failures are not kept.
 */
public final class RefreshAheadCache<K, V> {
  private record Entry<V>(V value, long born, long life) {
    long age() {
      return SchedulerClock.nanos() - born;
    }
  }

  private final Cache<K, Entry<V>> known;
  private final Map<K, Sinks.One<V>> loading = new ConcurrentHashMap<>();
  private final Function<V, Duration> life;
  private final StatsCounter counts;

  public RefreshAheadCache(int size, Function<V, Duration> life, StatsCounter counts) {
    this.life = life;
    this.counts = counts;
    this.known = Caffeine.newBuilder().maximumSize(size).executor(Runnable::run).build();
  }

  /**
   * {@code load} must end, with a value or an error. It runs on even if all who wait for it cancel.
   */
  public Mono<V> get(K key, Supplier<Mono<V>> load) {
    return Mono.defer(
        () -> {
          Entry<V> entry = known.getIfPresent(key);
          if (entry == null || entry.age() >= entry.life()) {
            counts.recordMisses(1);
            return load(key, load, entry).asMono();
          }
          counts.recordHits(1);
          if (entry.age() >= entry.life() / 4 * 3) {
            load(key, load, entry);
          }
          return Mono.just(entry.value());
        });
  }

  /** Drops {@code value}, unless another has replaced it already. */
  public void forget(K key, V value) {
    known.asMap().computeIfPresent(key, (unused, entry) -> entry.value() == value ? null : entry);
  }

  private Sinks.One<V> load(K key, Supplier<Mono<V>> load, @Nullable Entry<V> seen) {
    Sinks.One<V> result = Sinks.one();
    Sinks.One<V> running = loading.putIfAbsent(key, result);
    if (running != null) {
      return running;
    }
    Entry<V> latest = known.getIfPresent(key);
    long born = SchedulerClock.nanos();
    boolean justLoaded = latest != null && !latest.equals(seen) && latest.age() < latest.life();
    Mono<V> value =
        justLoaded
            ? Mono.just(requireNonNull(latest).value())
            : Mono.defer(load)
                .single()
                .doOnNext(
                    loaded ->
                        known.put(key, new Entry<>(loaded, born, life.apply(loaded).toNanos())));
    value
        .doOnTerminate(() -> loading.remove(key))
        .subscribe(result::tryEmitValue, result::tryEmitError);
    return result;
  }
}
