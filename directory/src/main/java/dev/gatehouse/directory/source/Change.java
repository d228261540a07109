package dev.gatehouse.directory.source;

import java.util.Locale;
import java.util.Map;

/**
 * Something that a source is asked to do. It is stored as JSON.
 *
 * @param objectId the object's key there; for one that is yet to be created, its login or name
 * @param data values by the source's column names
 */
public record Change(
    Subject objectType, Action changeType, String objectId, Map<String, String> data) {
  /** With the Universal Connector's numbers. */
  public enum Subject {
    USER(1),
    GROUP(2),
    LOCATION(3),
    BUSINESS_ROLE(4);

    final int number;

    Subject(int number) {
      this.number = number;
    }
  }

  /** With the Universal Connector's numbers. */
  public enum Action {
    CREATE(1),
    UPDATE(2),
    DELETE(3),
    ENABLE(5),
    DISABLE(6),
    ADD_TO_GROUP(7),
    REMOVE_FROM_GROUP(8);

    final int number;

    Action(int number) {
      this.number = number;
    }
  }

  static String word(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  @Override
  public String toString() {
    return word(changeType)
        + " "
        + word(objectType)
        + " "
        + objectId
        + (data.isEmpty() ? "" : " " + data);
  }
}
