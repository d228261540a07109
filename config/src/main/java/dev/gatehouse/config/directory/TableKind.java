package dev.gatehouse.config.directory;

import com.google.common.base.Splitter;
import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableMap;
import com.google.common.collect.ImmutableSet;
import com.google.common.collect.Maps;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/**
 * The tables that a source can have. Each field is found under its own name, or else under those
 * beside it.
 */
public enum TableKind {
  USERS(
      "User",
      "key UserID ID",
      "login LogonName Logon UserName",
      "name DisplayName",
      "first-name",
      "last-name",
      "email",
      "personal-email",
      "employee-id",
      "date-of-birth",
      "department",
      "title JobTitle",
      "manager ManagerAccountID ManagerID",
      "business-role BusinessRoleID",
      "location LocationID",
      "active IsActive Enabled IsEnabled AccountEnabled",
      "disabled IsDisabled AccountDisabled Inactive",
      "deleted IsDeleted",
      "personal",
      "valid-from",
      "valid-until ValidTo TerminationDate DateOfTermination TermDate LeavingDate ExitDate SeparationDate LastWorkingDay LastDayOfWork",
      "allow-join",
      "allow-provision"),
  GROUPS("Group", "key GroupID ID", "name GroupName Group", "deleted"),
  MEMBERSHIPS("UserGroup", "user UserID Member", "group GroupID GroupName"),
  LOCATIONS(
      "Location",
      "key LocationID ID",
      "name LocationName Location",
      "parent ParentLocationID ParentID ParentName"),
  ROLES(
      "BusinessRole",
      "key BusinessRoleID RoleID ID",
      "name RoleName Role",
      "parent ParentName ParentID"),
  POSITIONS(
      "UserBusinessRoleLocation",
      "user UserID",
      "business-role BusinessRoleID",
      "location LocationID",
      "priority");

  private final String sqlName;
  private final ImmutableMap<String, ImmutableList<String>> fields;

  TableKind(String sqlName, String... fields) {
    this.sqlName = sqlName;
    this.fields =
        Maps.uniqueIndex(
            Stream.of(fields)
                .map(names -> ImmutableList.copyOf(Splitter.on(' ').split(names)))
                .toList(),
            names -> names.get(0));
  }

  public String sqlName() {
    return sqlName;
  }

  /** Its key under {@code csv}. */
  public String key() {
    return name().toLowerCase(Locale.ROOT);
  }

  public Map<String, ImmutableList<String>> fields() {
    return fields;
  }

  /** The fields without whose columns the table cannot be read. */
  public Set<String> essential() {
    return switch (this) {
      case USERS -> Set.of(Fields.KEY);
      case GROUPS, LOCATIONS, ROLES -> Set.of(Fields.NAME);
      case MEMBERSHIPS -> ImmutableSet.of(Fields.USER, Fields.GROUP);
      case POSITIONS -> ImmutableSet.of(Fields.USER, Fields.BUSINESS_ROLE, Fields.LOCATION);
    };
  }
}
