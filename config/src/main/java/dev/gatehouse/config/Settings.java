package dev.gatehouse.config;

import dev.gatehouse.policy.facts.Network;
import dev.gatehouse.policy.role.Roles;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;

/**
 * A whole, valid configuration.
 *
 * @param warnings what is legal but probably not meant
 */
public record Settings(
    Server server,
    ListenAddress management,
    Path dataDir,
    CacheTimes cache,
    List<Application> applications,
    Roles roles,
    Users users,
    SignIn signIn,
    Idp idp,
    List<Problem> warnings) {

  /** The listener that people connect to. */
  public record Server(ListenAddress listen, List<Network> trustedProxies) {}

  /** How long role results and condition results are kept. */
  public record CacheTimes(Duration rbac, Duration abac) {}
}
