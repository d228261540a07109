package dev.gatehouse.directory;

import java.util.Map;

/**
 * Converts an attribute where a look-up table and CEL will not do. Name the class as a flow's
 * {@code handler}, and its jar under {@code directory.jars}. It needs a public constructor without
 * parameters.
 *
 * <p>It is asked about each value that is not empty, on each run and dry run, so it must be quick
 * and change nothing. If it throws, the problem is reported and the attribute stays as it was.
 */
public interface AttributeHandler {
  /** The person's value, given the account's. {@code account} has the account's fields. */
  String inbound(String attribute, String value, Map<String, String> account);

  /**
   * The account's value, given the person's. {@code account} is empty if it is yet to be created.
   */
  default String outbound(String attribute, String value, Map<String, String> account) {
    return value;
  }
}
