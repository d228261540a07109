package dev.gatehouse.config;

import dev.gatehouse.config.directory.DirectorySettings;
import dev.gatehouse.policy.facts.Network;
import dev.gatehouse.policy.path.Reading;
import dev.gatehouse.policy.role.Roles;
import dev.gatehouse.policy.visibility.Visibility;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A whole, valid configuration.
 *
 * @param cluster null for a single node
 * @param database null for the embedded store
 * @param idp null if people sign in at an external provider
 * @param tracing null if no traces are sent
 * @param warnings what is legal but probably not meant
 */
public record Settings(
    Server server,
    ListenAddress management,
    Path dataDir,
    @Nullable Cluster cluster,
    @Nullable Database database,
    @Nullable Smtp smtp,
    CacheTimes cache,
    Logs logs,
    @Nullable Tracing tracing,
    List<Application> applications,
    DecisionPoints decisionPoints,
    Roles roles,
    Users users,
    SignIn signIn,
    @Nullable Idp idp,
    List<OwnArea> ownAreas,
    DirectorySettings directory,
    Visibility visibility,
    List<Problem> warnings) {

  public Settings withWarnings(List<Problem> others) {
    return new Settings(
        server,
        management,
        dataDir,
        cluster,
        database,
        smtp,
        cache,
        logs,
        tracing,
        applications,
        decisionPoints,
        roles,
        users,
        signIn,
        idp,
        ownAreas,
        directory,
        visibility,
        others);
  }

  public Settings withUsers(Users others) {
    return new Settings(
        server,
        management,
        dataDir,
        cluster,
        database,
        smtp,
        cache,
        logs,
        tracing,
        applications,
        decisionPoints,
        roles,
        others,
        signIn,
        idp,
        ownAreas,
        directory,
        visibility,
        warnings);
  }

  public Settings withApplications(List<Application> all) {
    return new Settings(
        server,
        management,
        dataDir,
        cluster,
        database,
        smtp,
        cache,
        logs,
        tracing,
        all,
        decisionPoints,
        roles,
        users,
        signIn,
        idp,
        ownAreas,
        directory,
        visibility,
        warnings);
  }

  /** Whether Gatehouse keeps people: for its provider, or from sources. */
  public boolean hasStore() {
    return idp != null || !directory.sources().isEmpty();
  }

  /** The area of Gatehouse's own that has this path on an application's host. */
  public Optional<Application> ownAreaAt(Application host, Reading path) {
    for (OwnArea area : ownAreas) {
      if (area.kind().path().covers(path)) {
        return area.on(host);
      }
    }
    return Optional.empty();
  }

  /**
   * The listeners that people connect to.
   *
   * @param drainTime how long requests in flight get to finish when Gatehouse stops
   */
  public record Server(
      ListenAddress listen,
      List<Network> trustedProxies,
      @Nullable Tls tls,
      Limits limits,
      Duration drainTime) {}

  /**
   * The https listener. With {@code redirect}, plain requests for https applications are sent to
   * it.
   */
  public record Tls(ListenAddress listen, List<Credential> certificates, boolean redirect) {}

  /** What one client may ask of a listener. Sizes are in bytes. */
  public record Limits(
      int requestLine, int headers, Duration headerTime, Duration idleTime, int connections) {
    public static final Limits DEFAULT =
        new Limits(16 * 1024, 64 * 1024, Duration.ofSeconds(10), Duration.ofSeconds(75), 20_000);
  }

  /** How long role results and condition results are kept. */
  public record CacheTimes(Duration rbac, Duration abac) {}

  /** Where OTLP traces go, and which share of new traces is kept. */
  public record Tracing(Url endpoint, double sample) {}

  /** The application that a host names. The port counts only where several share the name. */
  public Optional<Application> applicationAt(Origin origin) {
    List<Application> named =
        applications.stream().filter(one -> one.origin().host().equals(origin.host())).toList();
    return named.stream()
        .filter(one -> named.size() == 1 || one.origin().port() == origin.port())
        .findFirst();
  }
}
