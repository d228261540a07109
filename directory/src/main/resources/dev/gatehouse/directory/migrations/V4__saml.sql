-- Made on first use. A purpose is signing or encryption.
CREATE TABLE saml_keys (
  purpose    TEXT NOT NULL PRIMARY KEY,
  sealed_jwk TEXT NOT NULL
);

-- The SAML partners that have a part in a session, and so must hear when it ends.
CREATE TABLE saml_participants (
  session_id    TEXT NOT NULL REFERENCES sessions ON DELETE CASCADE,
  -- The name of an upstream, or empty for an application.
  upstream      TEXT NOT NULL,
  entity_id     TEXT NOT NULL,
  name_value    TEXT NOT NULL,
  -- JSON: the whole NameID.
  name_id       TEXT NOT NULL,
  session_index TEXT NOT NULL,
  -- Counts up for each partner in a session.
  number        BIGINT NOT NULL
);
CREATE INDEX saml_participants_by_session ON saml_participants (session_id);
CREATE INDEX saml_participants_by_name ON saml_participants (entity_id, name_value);
