package dev.gatehouse.idp.saml;

import dev.gatehouse.directory.store.Json;
import dev.gatehouse.directory.store.Store;
import dev.gatehouse.idp.saml.wire.NameId;
import java.util.List;
import java.util.Optional;

/** Which SAML partners have a part in which session. */
record Participants(Store store) {
  /** In one session, for one partner. */
  private static final int MOST_NAMES = 10;

  /**
   * It is stored as JSON while a sign-out goes round. {@code upstream} is a name, or empty for an
   * application.
   */
  record Participant(
      String sessionId, String upstream, String entityId, NameId nameId, String sessionIndex) {
    boolean isOf(String otherUpstream, String otherEntity) {
      return upstream.equals(otherUpstream) && entityId.equals(otherEntity);
    }
  }

  /**
   * False if the session has ended. A partner can sign out by any of its last few names and
   * indexes.
   */
  boolean add(Participant one) {
    String ofPartner =
        " FROM saml_participants WHERE session_id = ? AND upstream = ? AND entity_id = ?";
    return store.atomically(
        () -> {
          long number =
              store.number(
                  "SELECT COALESCE(MAX(number), 0) + 1" + ofPartner,
                  one.sessionId(),
                  one.upstream(),
                  one.entityId());
          store
              .sql(
                  "DELETE"
                      + ofPartner
                      + " AND (number <= ? OR (name_value = ? AND session_index = ?))",
                  one.sessionId(),
                  one.upstream(),
                  one.entityId(),
                  number - MOST_NAMES,
                  one.nameId().value(),
                  one.sessionIndex())
              .update();
          return store
                  .sql(
                      "INSERT INTO saml_participants SELECT id, ?, ?, ?, ?, ?, ? FROM sessions WHERE id = ?",
                      one.upstream(),
                      one.entityId(),
                      one.nameId().value(),
                      Json.write(one.nameId()),
                      one.sessionIndex(),
                      number,
                      one.sessionId())
                  .update()
              > 0;
        });
  }

  /** Applications come first: a provider may keep the browser. */
  List<Participant> of(String sessionId) {
    return rows("session_id = ? ORDER BY upstream, entity_id, number DESC", sessionId);
  }

  List<Participant> named(String upstream, String entityId, NameId name) {
    return rows(
        "entity_id = ? AND name_value = ? AND upstream = ?", entityId, name.value(), upstream);
  }

  Optional<String> subjectOf(String sessionId) {
    return store.texts("SELECT subject FROM sessions WHERE id = ?", sessionId).stream().findFirst();
  }

  private List<Participant> rows(String condition, Object... values) {
    return store
        .sql(
            "SELECT session_id, upstream, entity_id, name_id, session_index FROM saml_participants WHERE "
                + condition,
            values)
        .query(
            (row, number) ->
                new Participant(
                    row.getString(1),
                    row.getString(2),
                    row.getString(3),
                    Json.read(row.getString(4), NameId.class),
                    row.getString(5)))
        .list();
  }
}
