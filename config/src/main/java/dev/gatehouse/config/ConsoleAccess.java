package dev.gatehouse.config;

import dev.gatehouse.policy.decision.Rules;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Who may use the console.
 *
 * @param application the one on whose host it is served; null for all
 */
public record ConsoleAccess(Rules rules, @Nullable String application) {
  public static final OwnPath PATH = OwnPath.of("/.gatehouse/console");

  /** What logs and reports call it. */
  public static final String NAME = ".gatehouse/console";

  /**
   * The console on an application's host, as an application that forwards nothing and takes no
   * tokens.
   */
  public Optional<Application> on(Application host) {
    return application == null || application.equals(host.name())
        ? Optional.of(
            new Application(
                NAME,
                host.origin(),
                List.of(),
                true,
                false,
                List.of(),
                false,
                null,
                null,
                null,
                null,
                List.of(),
                rules))
        : Optional.empty();
  }
}
