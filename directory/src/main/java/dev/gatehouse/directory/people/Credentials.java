package dev.gatehouse.directory.people;

import com.google.common.collect.ImmutableList;
import dev.gatehouse.directory.store.Store;
import java.util.Collection;
import java.util.List;

/**
 * What the provider has stored for a person, by which they could get in. Sessions and tokens end
 * with the stamp.
 */
public record Credentials(Store store) {
  private static final ImmutableList<String> TABLES =
      ImmutableList.of(
          "links", "consents", "factors", "recovery_codes", "attempts", "usual_places");

  /** Deletes all of it, except where someone in the file is the same person. */
  public void removeAll(Collection<String> subjects) {
    List<List<Object>> rows =
        subjects.stream()
            .filter(
                subject ->
                    store.number(
                            "SELECT COUNT(*) FROM file_people WHERE subject = ? AND in_file AND number > 0",
                            subject)
                        == 0)
            .map(List::<Object>of)
            .toList();
    rows.forEach(row -> keepFormerLinks("subject = ?", row.toArray()));
    TABLES.forEach(
        table -> store.batch("DELETE FROM " + table + " WHERE subject = ?", rows.stream()));
  }

  /** Notes whose the links were that meet {@code condition}, before they are deleted. */
  public void keepFormerLinks(String condition, Object... values) {
    store
        .sql(
            "INSERT INTO former_links SELECT issuer, outside_subject, subject FROM links WHERE "
                + condition
                + " ON CONFLICT (issuer, outside_subject) DO UPDATE SET subject = excluded.subject",
            values)
        .update();
  }
}
