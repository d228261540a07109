package dev.gatehouse.config.observe;

import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** The audit log and the access log. A null file means standard output. */
public record Logs(
    Decisions decisions, @Nullable Path auditFile, boolean access, @Nullable Path accessFile) {

  /** Which decisions are audited. */
  public enum Decisions {
    ALL,
    /** All that do not allow. */
    DENIED,
    NONE
  }
}
