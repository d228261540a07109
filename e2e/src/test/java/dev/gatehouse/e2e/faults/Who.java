package dev.gatehouse.e2e.faults;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableSet;
import java.util.Locale;

/** The people in the load, and what each may reach. It is stated here apart from the rules. */
enum Who {
  ANN("/open", "/staff", "/todos/1"),
  BOB("/open", "/staff", "/todos/1"),
  /** The file lets him through to the decision point, which says no. */
  GUS("/open"),
  /** She has signed out, and keeps sending the cookie. */
  LEA("/open"),
  NOBODY("/open");

  static final ImmutableList<String> PATHS =
      ImmutableList.of("/open", "/staff", "/todos/1", "/closed");

  private final ImmutableSet<String> mayReach;

  Who(String... mayReach) {
    this.mayReach = ImmutableSet.copyOf(mayReach);
  }

  String login() {
    return name().toLowerCase(Locale.ROOT);
  }

  boolean isSignedIn() {
    return this != LEA && this != NOBODY;
  }

  boolean mayReach(String path) {
    return mayReach.contains(path);
  }

  /** The status while all is well. */
  int status(String path) {
    return mayReach(path) ? 200 : isSignedIn() ? 403 : 401;
  }
}
