package dev.gatehouse.policy.decision;

import java.util.List;

/**
 * A subcomponent's {@code visibility}: where its JSON replies have records.
 *
 * @param path the steps of a JSON Pointer to a list of records, or to one
 * @param maxSize of a reply, in bytes, once it is unpacked
 * @param guardWrites whether a write must wait until its record has been looked up and is shown
 */
public record RecordLocation(String type, List<String> path, int maxSize, boolean guardWrites) {}
