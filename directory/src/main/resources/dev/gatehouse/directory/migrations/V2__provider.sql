-- A subject is a login. It is no foreign key, as the person can be in the configuration file.
-- A stamp is a digest of the person's password hash and epoch: a row with an older one is void.

CREATE TABLE signing_keys (
  generation BIGINT NOT NULL PRIMARY KEY,
  sealed_jwk TEXT   NOT NULL,
  signs_from BIGINT NOT NULL
);

-- Those that registered themselves.
CREATE TABLE clients (
  id           TEXT   NOT NULL PRIMARY KEY,
  secret_hash  TEXT   NOT NULL,
  registration TEXT   NOT NULL,
  created      BIGINT NOT NULL
);

CREATE TABLE sessions (
  id          TEXT   NOT NULL PRIMARY KEY,
  secret_hash TEXT   NOT NULL,
  subject     TEXT   NOT NULL,
  stamp       TEXT   NOT NULL,
  methods     TEXT   NOT NULL,
  proven      BIGINT NOT NULL,
  started     BIGINT NOT NULL,
  last_used   BIGINT NOT NULL,
  address     TEXT   NOT NULL,
  browser     TEXT   NOT NULL
);
CREATE INDEX sessions_by_subject ON sessions (subject);
CREATE INDEX sessions_by_start ON sessions (started);

CREATE TABLE session_clients (
  session_id TEXT NOT NULL REFERENCES sessions ON DELETE CASCADE,
  client_id  TEXT NOT NULL,
  PRIMARY KEY (session_id, client_id)
);

-- Sign-outs that a client has yet to hear of.
CREATE TABLE logouts (
  session_id TEXT   NOT NULL,
  client_id  TEXT   NOT NULL,
  subject    TEXT   NOT NULL,
  attempts   BIGINT NOT NULL,
  due        BIGINT NOT NULL,
  PRIMARY KEY (session_id, client_id)
);
CREATE INDEX logouts_by_due ON logouts (due);

-- What a person has let a client do. All tokens that stem from one end with it.
CREATE TABLE authorizations (
  id           TEXT   NOT NULL PRIMARY KEY,
  client_id    TEXT   NOT NULL,
  subject      TEXT   NOT NULL,
  stamp        TEXT   NOT NULL,
  -- Null if it outlives a sign-out.
  session_id   TEXT   REFERENCES sessions ON DELETE CASCADE,
  details      TEXT   NOT NULL,
  -- Of the part that all of its refresh tokens share, and of the one that is current.
  family_hash  TEXT   UNIQUE,
  refresh_hash TEXT,
  expires      BIGINT NOT NULL
);
CREATE INDEX authorizations_by_subject ON authorizations (subject, client_id);
CREATE INDEX authorizations_by_session ON authorizations (session_id);
CREATE INDEX authorizations_by_expiry ON authorizations (expires);

CREATE TABLE consents (
  subject   TEXT NOT NULL,
  client_id TEXT NOT NULL,
  scope     TEXT NOT NULL,
  PRIMARY KEY (subject, client_id, scope)
);

-- Short-lived secrets that count once: codes, invitations, challenges.
CREATE TABLE tickets (
  kind    TEXT    NOT NULL,
  hash    TEXT    NOT NULL,
  owner   TEXT    NOT NULL,
  content TEXT    NOT NULL,
  spent   BOOLEAN NOT NULL,
  expires BIGINT  NOT NULL,
  PRIMARY KEY (kind, hash)
);
CREATE INDEX tickets_by_owner ON tickets (owner, kind);
CREATE INDEX tickets_by_expiry ON tickets (expires);

CREATE TABLE devices (
  code_hash      TEXT   NOT NULL PRIMARY KEY,
  user_code_hash TEXT   NOT NULL UNIQUE,
  client_id      TEXT   NOT NULL,
  scopes         TEXT   NOT NULL,
  network        TEXT   NOT NULL,
  -- Who answered; null until someone has. The evidence stays null if they refused.
  subject        TEXT,
  evidence       TEXT,
  polled         BIGINT NOT NULL,
  poll_interval  BIGINT NOT NULL,
  expires        BIGINT NOT NULL
);
CREATE INDEX devices_by_network ON devices (network);

CREATE TABLE factors (
  id      TEXT   NOT NULL PRIMARY KEY,
  subject TEXT   NOT NULL,
  kind    TEXT   NOT NULL,
  label   TEXT   NOT NULL,
  -- An encrypted TOTP secret, or a passkey's public record.
  content TEXT   NOT NULL,
  -- The last TOTP step or signature count that was accepted.
  counter BIGINT NOT NULL,
  created BIGINT NOT NULL
);
CREATE INDEX factors_by_subject ON factors (subject);

CREATE TABLE recovery_codes (
  subject TEXT NOT NULL,
  hash    TEXT NOT NULL,
  PRIMARY KEY (subject, hash)
);

CREATE TABLE attempts (
  subject TEXT   NOT NULL,
  kind    TEXT   NOT NULL,
  made    BIGINT NOT NULL,
  latest  BIGINT NOT NULL,
  PRIMARY KEY (subject, kind)
);

-- Accounts at outside providers.
CREATE TABLE links (
  issuer          TEXT NOT NULL,
  outside_subject TEXT NOT NULL,
  subject         TEXT NOT NULL,
  PRIMARY KEY (issuer, outside_subject),
  UNIQUE (subject, issuer)
);
