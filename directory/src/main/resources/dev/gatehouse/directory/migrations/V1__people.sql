-- These files run on SQLite and on PostgreSQL. Times are milliseconds since 1970.
-- A released file never changes; a later one changes what it made.

-- Exactly one row.
CREATE TABLE store (
  -- The key that encrypts secrets in the other tables, itself encrypted. Empty until first opened.
  sealed_key      TEXT   NOT NULL,
  -- Grows with each change to people, so that other processes notice.
  people_revision BIGINT NOT NULL
);
INSERT INTO store VALUES ('', 0);

CREATE TABLE people (
  -- The login with its letter case folded.
  login_key     TEXT    NOT NULL PRIMARY KEY,
  login         TEXT    NOT NULL,
  name          TEXT    NOT NULL,
  first_name    TEXT    NOT NULL,
  last_name     TEXT    NOT NULL,
  email         TEXT    NOT NULL,
  -- JSON: a list of names, an object, and a list of Base64 certificates.
  group_names   TEXT    NOT NULL,
  attributes    TEXT    NOT NULL,
  certificates  TEXT    NOT NULL,
  -- Empty if there is none.
  password_hash TEXT    NOT NULL,
  disabled      BOOLEAN NOT NULL,
  -- The issuer of the outside provider that created the person, or empty.
  origin        TEXT    NOT NULL,
  -- Random, and new with each disabling, so that nothing from before counts afterwards.
  epoch         TEXT    NOT NULL
);
