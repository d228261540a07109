package dev.gatehouse.pdp.empowerid;

/** A protected page. A matcher that it lacks is the empty string. */
record Page(
    String id,
    String exactPath,
    String startingPath,
    String pattern,
    String guid,
    boolean liveCheck) {}
