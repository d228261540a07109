package dev.gatehouse.directory.sync.storage;

import com.google.common.collect.Lists;
import dev.gatehouse.directory.source.Change;
import dev.gatehouse.directory.source.Connector;
import dev.gatehouse.directory.store.Json;
import dev.gatehouse.directory.store.Store;
import java.util.List;
import java.util.stream.IntStream;

/** Keeps outbound changes from the commit of their run until their source has taken them. */
public record PendingChanges(Store store, String source) {
  private static final int BATCH = 500;
  private static final int MOST_BATCHES = 2_000;

  public boolean isEmpty() {
    return store.number("SELECT COUNT(*) FROM outbox WHERE source = ?", source) == 0;
  }

  /** Then no more are worked out, and none is lost: the differences are still there later. */
  public boolean isFull() {
    return store.number("SELECT COUNT(*) FROM outbox WHERE source = ?", source) >= MOST_BATCHES;
  }

  public void add(List<Change> changes, long revision) {
    List<List<Change>> batches = Lists.partition(changes, BATCH);
    store.batch(
        "INSERT INTO outbox VALUES (?, ?, ?)",
        IntStream.range(0, batches.size())
            .mapToObj(i -> List.of(source, revision * 100_000 + i, Json.write(batches.get(i)))));
  }

  /**
   * In order. A batch is taken out in the transaction that sends it, so that only one node does.
   * Throws {@link SourceFailure}.
   */
  public void deliver(Connector connector) {
    for (long batch :
        store
            .sql("SELECT batch FROM outbox WHERE source = ? ORDER BY batch", source)
            .query((row, number) -> row.getLong(1))
            .list()) {
      store.atomically(
          () ->
              store
                  .texts(
                      "DELETE FROM outbox WHERE source = ? AND batch = ? RETURNING changes",
                      source,
                      batch)
                  .forEach(
                      json -> connector.send(batch, List.of(Json.read(json, Change[].class)))));
    }
  }
}
