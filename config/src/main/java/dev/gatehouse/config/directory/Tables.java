package dev.gatehouse.config.directory;

import com.google.common.collect.Maps;
import java.util.List;
import java.util.Map;

/** Where a source's tables are, and which of them it has. */
record Tables(Source.Place place, Map<TableKind, Source.Layout> layouts) {
  /** For tables whose columns are found by their usual names. */
  static Tables of(Source.Place place, TableKind... kinds) {
    return new Tables(place, Maps.toMap(List.of(kinds), kind -> new Source.Layout(Map.of())));
  }
}
