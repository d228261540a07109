package dev.gatehouse.pdp.empowerid;

import com.google.common.collect.ImmutableSet;
import dev.gatehouse.pdp.remote.PointFailure;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;
import tools.jackson.core.ObjectReadContext;
import tools.jackson.core.StreamReadConstraints;
import tools.jackson.core.StreamReadFeature;
import tools.jackson.core.async.ByteArrayFeeder;
import tools.jackson.core.json.JsonFactory;

/**
 * Reads {@code {"Errors": null, "Results": [[…], …]}} piece by piece, holding one row at a time.
 */
final class ResultsReader {
  private static final int MAX_CELLS = 32;
  private static final int TOP = 1;
  private static final int ROWS = 2;
  private static final int CELLS = 3;
  private static final ImmutableSet<String> NO_ROWS = ImmutableSet.of("Not found", "Empty model");
  private static final JsonFactory JSON =
      JsonFactory.builder()
          .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
          .streamReadConstraints(
              StreamReadConstraints.builder().maxStringLength(1 << 20).maxNestingDepth(16).build())
          .build();

  /** What a complete reply amounted to. */
  enum Ending {
    ROWS,
    EMPTY,
    NOT_FOUND
  }

  private final JsonParser parser =
      JSON.createNonBlockingByteArrayParser(ObjectReadContext.empty());
  private final ByteArrayFeeder feeder = (ByteArrayFeeder) parser.nonBlockingInputFeeder();
  private final Procedure procedure;
  private final Consumer<Row> rows;
  private final List<@Nullable String> cells = new ArrayList<>();
  private String member = "";
  private int depth;
  private int rowCount;
  private long bytes;
  private boolean complete;
  private boolean hasResults;
  private boolean notFound;

  ResultsReader(Procedure procedure, Consumer<Row> rows) {
    this.procedure = procedure;
    this.rows = rows;
  }

  void feed(byte[] piece) {
    bytes += piece.length;
    require(bytes <= procedure.maxBytes(), "its reply is too long");
    feeder.feedInput(piece, 0, piece.length);
    readAvailable();
  }

  Ending finish() {
    feeder.endOfInput();
    readAvailable();
    require(complete, "its reply stops before its end");
    require(!(notFound && rowCount > 0), "it reports an error");
    require(
        hasResults || notFound || procedure == Procedure.SET_SHORT_IDS,
        "its reply has no list of Results");
    return notFound ? Ending.NOT_FOUND : rowCount > 0 ? Ending.ROWS : Ending.EMPTY;
  }

  private void readAvailable() {
    for (JsonToken token = parser.nextToken();
        token != null && token != JsonToken.NOT_AVAILABLE;
        token = parser.nextToken()) {
      if (token.isStructEnd()) {
        ended();
      } else if (token == JsonToken.PROPERTY_NAME) {
        member = depth == TOP ? parser.currentName() : member;
      } else {
        value(token);
        depth += token.isStructStart() ? 1 : 0;
      }
    }
  }

  private void value(JsonToken token) {
    if (depth == 0) {
      require(!complete && token == JsonToken.START_OBJECT, "its reply is not one JSON object");
    } else if (member.equalsIgnoreCase("Error") || member.equalsIgnoreCase("Errors")) {
      error(token);
    } else if (member.equals("Results")) {
      if (depth == TOP) {
        hasResults = token == JsonToken.START_ARRAY;
      } else if (hasResults && depth == ROWS) {
        require(token == JsonToken.START_ARRAY, "a row is not a list");
        cells.clear();
      } else if (hasResults && depth == CELLS && cells.size() < MAX_CELLS) {
        cells.add(cell(token));
      }
    }
  }

  private void error(JsonToken token) {
    String text = token == JsonToken.VALUE_STRING ? parser.getString() : null;
    if (depth == TOP && member.equals("Error") && text != null && NO_ROWS.contains(text)) {
      notFound = true;
    } else {
      require(
          depth == TOP
              && (token == JsonToken.VALUE_NULL
                  || token == JsonToken.START_ARRAY
                  || "".equals(text)),
          "it reports an error; see the server's own log");
    }
  }

  private @Nullable String cell(JsonToken token) {
    return token.isStructStart() ? null : token == JsonToken.VALUE_NULL ? "" : parser.getString();
  }

  private void ended() {
    if (depth == CELLS && hasResults && member.equals("Results")) {
      require(++rowCount <= procedure.maxRows(), "its reply has too many rows");
      rows.accept(new Row(rowCount, cells));
    }
    complete = --depth == 0;
  }

  private static void require(boolean condition, String problem) {
    if (!condition) {
      throw PointFailure.malformed(problem);
    }
  }
}
