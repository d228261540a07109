package dev.gatehouse.directory.sync.model;

import dev.gatehouse.config.directory.Fields;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** One account of one source, as a run has it in memory. */
public final class Account {
  /** What the inbox or an admin has made of it. The names are stored, in lower case. */
  public enum State {
    NEW,
    IGNORED,
    HELD,
    JOINED,
    CREATED,
    /** An admin has said to leave it alone. */
    DISMISSED,
    /** An admin has said to create a person, whose login is in the note. */
    APPROVED,
    /** An admin has said that it is its owner's, whatever its next row says. */
    CONFIRMED,
    /** Its owner has been removed. Only an admin gives it to someone else. */
    ORPHANED
  }

  /** A business role and a location, by their keys. One of them can be empty. */
  public record Seat(String businessRole, String location) {}

  /** What the source says. It is stored as JSON. Groups are keys, and the main seat comes first. */
  public record Content(
      Map<String, String> fields, List<String> groups, List<Seat> seats, String version) {
    public static final Content NONE = new Content(Map.of(), List.of(), List.of(), "");
  }

  /**
   * What else is stored. {@code owner} is an id, or empty. With an owner, a {@code note} says why
   * the account's row is held.
   */
  public record Standing(String owner, State state, String note, boolean active) {
    public static final Standing NEW = new Standing("", State.NEW, "", false);
  }

  public final String source;
  public final String key;

  /** As it was before this run. */
  public Standing before;

  /** Where it stands in its file, if it has been read in this run. */
  public long line;

  private Content content;
  private Standing standing;
  private boolean contentChanged;

  public Account(String source, String key, Content content, Standing standing) {
    this.source = source;
    this.key = key;
    this.content = content;
    this.before = standing;
    this.standing = standing;
  }

  public Content content() {
    return content;
  }

  public void take(Content next) {
    if (!next.equals(content)) {
      content = next;
      contentChanged = true;
    }
  }

  public Standing standing() {
    return standing;
  }

  public String owner() {
    return standing.owner();
  }

  public boolean isActive() {
    return standing.active();
  }

  public void settle(String owner, State state, String note) {
    standing = new Standing(owner, state, note, standing.active());
  }

  /** Says why it has no owner. An orphan stays one. */
  public void leaveUnowned(State state, String note) {
    settle("", standing.state() == State.ORPHANED ? State.ORPHANED : state, note);
  }

  public boolean hasNewContent() {
    return contentChanged;
  }

  public void setActive(boolean active) {
    standing =
        active == standing.active()
            ? standing
            : new Standing(standing.owner(), standing.state(), standing.note(), active);
  }

  public boolean hasChanged() {
    return contentChanged || !standing.equals(before);
  }

  public String get(String field) {
    return content.fields().getOrDefault(field, "");
  }

  public boolean is(String flag) {
    return CellValues.isOn(content.fields(), flag);
  }

  /**
   * As CEL sees it: each field that is named, switches as true or false, and names in place of
   * keys.
   */
  public Map<String, Object> view(Set<String> named, Trees trees) {
    Map<String, Object> view = new HashMap<>();
    for (String field : named) {
      view.put(
          field,
          switch (field) {
            case Fields.KEY -> key;
            case Fields.ACTIVE -> isActive();
            case Fields.GROUPS -> trees.groupsOf(this);
            default -> Fields.SWITCHES.containsKey(field) ? is(field) : trees.valueOf(this, field);
          });
    }
    return view;
  }
}
