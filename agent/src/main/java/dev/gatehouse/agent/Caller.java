package dev.gatehouse.agent;

import java.security.Principal;
import java.util.Set;

/** The person whom Gatehouse has let in. */
record Caller(String login, Set<String> roles) implements Principal {
  @Override
  public String getName() {
    return login;
  }

  @Override
  public String toString() {
    return login;
  }
}
