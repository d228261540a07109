package dev.gatehouse.config.directory;

import com.google.common.collect.ImmutableMap;
import com.google.common.collect.ImmutableSet;
import java.util.Set;

/** The names of the fields that Gatehouse gives a meaning. */
public final class Fields {
  public static final String KEY = "key";
  public static final String LOGIN = "login";
  public static final String NAME = "name";
  public static final String FIRST_NAME = "first-name";
  public static final String LAST_NAME = "last-name";
  public static final String EMAIL = "email";
  public static final String PERSONAL_EMAIL = "personal-email";
  public static final String EMPLOYEE_ID = "employee-id";
  public static final String DATE_OF_BIRTH = "date-of-birth";
  public static final String MANAGER = "manager";
  public static final String BUSINESS_ROLE = "business-role";
  public static final String LOCATION = "location";
  public static final String ACTIVE = "active";
  public static final String DISABLED = "disabled";
  public static final String DELETED = "deleted";
  public static final String PERSONAL = "personal";
  public static final String VALID_FROM = "valid-from";
  public static final String VALID_UNTIL = "valid-until";
  public static final String ALLOW_JOIN = "allow-join";
  public static final String ALLOW_PROVISION = "allow-provision";
  public static final String GROUPS = "groups";
  public static final String USER = "user";
  public static final String GROUP = "group";
  public static final String PARENT = "parent";
  public static final String PRIORITY = "priority";

  /** The switches of an account, with what each is where a source does not say. */
  public static final ImmutableMap<String, Boolean> SWITCHES =
      ImmutableMap.of(
          ACTIVE,
          true,
          DISABLED,
          false,
          DELETED,
          false,
          PERSONAL,
          true,
          ALLOW_JOIN,
          true,
          ALLOW_PROVISION,
          true);

  public static final ImmutableSet<String> PRIVATE = ImmutableSet.of(DATE_OF_BIRTH, PERSONAL_EMAIL);

  private Fields() {}

  /** False for the fields that are about the account and not about its person. */
  public static boolean isAttribute(String field) {
    return !SWITCHES.containsKey(field)
        && !Set.of(KEY, LOGIN, VALID_FROM, VALID_UNTIL, GROUPS).contains(field);
  }
}
