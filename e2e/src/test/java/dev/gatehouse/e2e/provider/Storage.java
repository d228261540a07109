package dev.gatehouse.e2e.provider;

import dev.gatehouse.e2e.harness.Postgres;

/** The two stores. The provider's tests run on each. */
enum Storage {
  SQLITE,
  POSTGRESQL;

  static final String SECRET = "0123456789abcdef0123456789abcdef";

  /** A store that is ready. {@code yaml} selects it. */
  record Running(String yaml, Postgres postgres) implements AutoCloseable {
    @Override
    public void close() throws Exception {
      if (postgres != null) {
        postgres.close();
      }
    }
  }

  Running start() throws Exception {
    if (this == SQLITE) {
      return new Running("", null);
    }
    Postgres postgres = new Postgres();
    return new Running(
        "cluster: {database: \"%s\", secret: %s}\n".formatted(postgres.url(), SECRET), postgres);
  }
}
