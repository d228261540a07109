package dev.gatehouse.pdp.empowerid;

/** The stored procedures of a pull, in the order in which they are called. */
enum Procedure {
  SET_SHORT_IDS("ProtectedApplicationResource_SetWamShortIDs", 1_000_000),
  SERVICE_PROVIDERS("GetServiceProviders", 100_000),
  APPLICATIONS("GetApplications", 100_000),
  PAGES("GetPages", 100_000),
  RIGHTS("GetRBACRights", 10_000_000);

  private final String wireName;
  private final int maxRows;

  Procedure(String name, int maxRows) {
    this.wireName = "ReverseProxy_" + name;
    this.maxRows = maxRows;
  }

  int maxRows() {
    return maxRows;
  }

  /** Rights are not kept as text, so far more of them fit. */
  long maxBytes() {
    return (this == RIGHTS ? 512L : 32L) << 20;
  }

  String wireName() {
    return wireName;
  }
}
