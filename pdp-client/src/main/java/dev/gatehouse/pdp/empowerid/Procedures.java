package dev.gatehouse.pdp.empowerid;

import com.google.common.collect.ImmutableMap;
import dev.gatehouse.config.decisionpoints.EmpowerIdApi;
import dev.gatehouse.pdp.remote.BoundedHttp;
import dev.gatehouse.pdp.remote.PointFailure;
import java.util.Collection;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/** Calls stored procedures at the results endpoint. */
final class Procedures {
  private static final int PIECES_AHEAD = 4;

  private final EmpowerIdApi api;
  private final OwnToken token;
  private final Set<Procedure> hadRows = ConcurrentHashMap.newKeySet();

  Procedures(EmpowerIdApi api, OwnToken token, @Nullable Pull before) {
    this.api = api;
    this.token = token;
    if (before != null) {
      hadRows.addAll(before.hadRows);
    }
  }

  /**
   * Gives each row to {@code rows} as it arrives, off the event loops. {@code ids} is empty for a
   * procedure without input.
   */
  Mono<Void> call(Procedure procedure, Collection<String> ids, Consumer<Row> rows) {
    String parameters =
        BoundedHttp.JSON.writeValueAsString(
            ids.isEmpty() ? Map.of() : Map.of("inputParams", String.join(",", ids)));
    byte[] body =
        BoundedHttp.JSON.writeValueAsBytes(
            ImmutableMap.of("storedProcedure", procedure.wireName(), "parameters", parameters));
    return token
        .post(
            api.resultsEndpoint(),
            body,
            (status, reply) ->
                status != 200
                    ? Mono.<ResultsReader>error(PointFailure.status(status))
                    : reply
                        .publishOn(Schedulers.boundedElastic(), PIECES_AHEAD)
                        .collect(() -> new ResultsReader(procedure, rows), ResultsReader::feed))
        .doOnNext(reader -> accept(procedure, reader.finish()))
        .timeout(api.pullTimeout())
        .onErrorMap(failure -> PointFailure.of(failure).in(procedure.wireName()))
        .then();
  }

  /**
   * An error read as "no pages" would open the site, so it counts as that only if there never were
   * any.
   */
  private void accept(Procedure procedure, ResultsReader.Ending ending) {
    if (ending == ResultsReader.Ending.ROWS) {
      hadRows.add(procedure);
    } else if (ending == ResultsReader.Ending.NOT_FOUND
        && procedure != Procedure.SET_SHORT_IDS
        && hadRows.contains(procedure)) {
      throw PointFailure.malformed(
          "it reports that nothing was found, though there were rows before; if they are really all gone, restart Gatehouse, but without pages a site is unprotected");
    }
  }

  Set<Procedure> hadRows() {
    return Set.copyOf(hadRows);
  }
}
