-- From here on, a subject is a person's id and not their login. The two are the same text for a login's first holder, so
-- the rows that exist stay as they are.
ALTER TABLE people ADD COLUMN id TEXT NOT NULL DEFAULT '';
UPDATE people SET id = login;
CREATE UNIQUE INDEX people_by_id ON people (id);
-- When they took their login over from someone else; else 0.
ALTER TABLE people ADD COLUMN login_since BIGINT NOT NULL DEFAULT 0;

-- An owner is an id too.
UPDATE accounts SET owner = COALESCE((SELECT id FROM people WHERE login_key = accounts.owner), owner) WHERE owner <> '';
UPDATE asked SET owner = COALESCE((SELECT id FROM people WHERE login_key = asked.owner), owner);

-- What no new person may have as an id, in the form of a login_key. The login of someone in people need not be here.
CREATE TABLE used_ids (
  id_key TEXT NOT NULL PRIMARY KEY
);

-- Everyone who is or was under "users" in the file, with what they are recognised by.
CREATE TABLE file_people (
  subject    TEXT    NOT NULL PRIMARY KEY,
  -- The id that the file gave them, or empty.
  written_id TEXT    NOT NULL,
  login      TEXT    NOT NULL,
  -- Digests; each is empty if they had none, or it is not known.
  password   TEXT    NOT NULL,
  name       TEXT    NOT NULL,
  email      TEXT    NOT NULL,
  in_file    BOOLEAN NOT NULL,
  -- Counts up, so that a login's latest holder can be told.
  number     BIGINT  NOT NULL
);

-- Whoever has left a trace and is not in the store is from the file. So may be the namesake of someone disabled there.
INSERT INTO file_people
SELECT subject, '', subject, '', '', '', TRUE, 0
FROM (SELECT subject FROM factors UNION SELECT subject FROM links UNION SELECT subject FROM consents
      UNION SELECT subject FROM sessions UNION SELECT subject FROM authorizations UNION SELECT id FROM people) AS known
WHERE subject NOT IN (SELECT id FROM people WHERE NOT disabled);

-- The issuer of the upstream that a session came through. Null if there is none, or it is not known.
ALTER TABLE sessions ADD COLUMN upstream TEXT;

-- Outside accounts that have been disconnected. An address alone never ties one to someone else.
CREATE TABLE former_links (
  issuer          TEXT NOT NULL,
  outside_subject TEXT NOT NULL,
  subject         TEXT NOT NULL,
  PRIMARY KEY (issuer, outside_subject)
);

-- Digests of the browsers and networks from which a person has given the right password.
CREATE TABLE usual_places (
  subject TEXT   NOT NULL,
  place   TEXT   NOT NULL,
  used    BIGINT NOT NULL,
  PRIMARY KEY (subject, place)
);

-- What commands have done, until it is in the audit log.
CREATE TABLE command_events (
  id    TEXT   NOT NULL PRIMARY KEY,
  made  BIGINT NOT NULL,
  event TEXT   NOT NULL
);
