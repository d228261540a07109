package dev.gatehouse.directory.sync.read;

import dev.gatehouse.config.directory.Source;
import java.time.Instant;
import java.util.function.Consumer;

/**
 * Which source to read, and how.
 *
 * @param whole whether rows that seem unchanged are read too
 * @param force whether a file that may be cut off counts as it is
 */
public record ImportRequest(
    Source source, boolean whole, boolean force, Instant now, Consumer<String> progress) {}
