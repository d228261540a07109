package dev.gatehouse.config;

import java.time.Duration;

/**
 * How the gateway signs people in.
 *
 * @param lifetime how long a session lasts at most
 * @param idle how long a session lasts without a request
 */
public record SignIn(Duration lifetime, Duration idle, OwnPath callback, OwnPath logout) {
  /** Where a person lands after signing out. */
  public static final String SIGNED_OUT_PATH = "/.gatehouse/signed-out";
}
