package dev.gatehouse.directory.sync.model;

import dev.gatehouse.config.directory.Fields;
import dev.gatehouse.config.directory.TableKind;
import dev.gatehouse.directory.people.Tree;
import dev.gatehouse.policy.facts.Position;
import java.util.List;
import java.util.Map;

/** One source's groups, locations and business roles. */
public record Trees(Map<TableKind, Tree> byKind) {
  static final Trees NONE = new Trees(Map.of());

  public Tree get(TableKind kind) {
    return byKind.getOrDefault(kind, Tree.FLAT);
  }

  public List<String> groupsOf(Account account) {
    return account.content().groups().stream()
        .map(get(TableKind.GROUPS)::name)
        .filter(name -> !name.isEmpty())
        .toList();
  }

  public List<Position> positionsOf(Account account) {
    return account.content().seats().stream()
        .map(
            seat ->
                new Position(
                    get(TableKind.ROLES).chain(seat.businessRole()),
                    get(TableKind.LOCATIONS).chain(seat.location())))
        .filter(position -> !position.businessRole().isEmpty() || !position.location().isEmpty())
        .toList();
  }

  /** A field's text; for the business role and the location, the names of the main ones. */
  public String valueOf(Account account, String field) {
    boolean isRole = field.equals(Fields.BUSINESS_ROLE);
    if (!isRole && !field.equals(Fields.LOCATION)) {
      return account.get(field);
    }
    return account.content().seats().stream()
        .map(
            seat ->
                isRole
                    ? get(TableKind.ROLES).name(seat.businessRole())
                    : get(TableKind.LOCATIONS).name(seat.location()))
        .filter(name -> !name.isEmpty())
        .findFirst()
        .orElse("");
  }
}
