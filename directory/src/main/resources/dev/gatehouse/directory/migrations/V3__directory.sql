-- JSON: what a person has from their accounts. Empty if they have none.
ALTER TABLE people ADD COLUMN placement TEXT NOT NULL DEFAULT '';
-- The people_revision at which the row was last written.
ALTER TABLE people ADD COLUMN revision BIGINT NOT NULL DEFAULT 0;
CREATE INDEX people_by_revision ON people (revision);

CREATE TABLE sources (
  name        TEXT   NOT NULL PRIMARY KEY,
  -- Digests of the settings and of the files at the last good run. With the next two, they say when a run can be skipped.
  settings    TEXT   NOT NULL DEFAULT '',
  files       TEXT   NOT NULL DEFAULT '',
  revision    BIGINT NOT NULL DEFAULT 0,
  next_change BIGINT NOT NULL DEFAULT 0,
  -- When a node last began a scheduled run.
  claimed     BIGINT NOT NULL DEFAULT 0,
  -- JSON: how the last run ended. Then a digest of the problems that were last mailed.
  report      TEXT   NOT NULL DEFAULT '',
  mailed      TEXT   NOT NULL DEFAULT ''
);

CREATE TABLE accounts (
  source      TEXT    NOT NULL,
  account_key TEXT    NOT NULL,
  -- A login_key, or empty.
  owner       TEXT    NOT NULL,
  state       TEXT    NOT NULL,
  note        TEXT    NOT NULL,
  active      BOOLEAN NOT NULL,
  -- JSON: fields, groups and positions.
  content     TEXT    NOT NULL,
  PRIMARY KEY (source, account_key)
);
CREATE INDEX accounts_by_owner ON accounts (owner);

-- A source's groups, locations or business roles, as a JSON object by key.
CREATE TABLE trees (
  source   TEXT   NOT NULL,
  kind     TEXT   NOT NULL,
  nodes    TEXT   NOT NULL,
  revision BIGINT NOT NULL,
  PRIMARY KEY (source, kind)
);

-- What a source has been asked to change for a person, so that it is asked once.
CREATE TABLE asked (
  source  TEXT NOT NULL,
  owner   TEXT NOT NULL,
  content TEXT NOT NULL,
  PRIMARY KEY (source, owner)
);

-- Batches of changes that a source has yet to be given.
CREATE TABLE outbox (
  source  TEXT   NOT NULL,
  batch   BIGINT NOT NULL,
  changes TEXT   NOT NULL,
  PRIMARY KEY (source, batch)
);
