package dev.gatehouse.config.load;

import dev.gatehouse.config.Application;
import dev.gatehouse.config.Cluster;
import dev.gatehouse.config.Idp;
import dev.gatehouse.config.InvalidConfigurationException;
import dev.gatehouse.config.ListenAddress;
import dev.gatehouse.config.Logs;
import dev.gatehouse.config.Problem;
import dev.gatehouse.config.Settings;
import dev.gatehouse.config.SignIn;
import dev.gatehouse.config.Users;
import dev.gatehouse.config.yaml.Document;
import dev.gatehouse.config.yaml.Section;
import dev.gatehouse.config.yaml.Sources;
import dev.gatehouse.config.yaml.Surroundings;
import dev.gatehouse.config.yaml.TextFile;
import dev.gatehouse.config.yaml.Value;
import dev.gatehouse.policy.role.Role;
import dev.gatehouse.policy.role.Roles;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Turns a configuration file into {@link Settings}, or reports everything that is wrong with it.
 */
public final class SettingsLoader {
  private SettingsLoader() {}

  public static Settings load(Path file, Map<String, String> environment)
      throws InvalidConfigurationException {
    Sources sources = new Sources();
    return load(file, text(file, sources), environment, sources);
  }

  /** The file's text. {@code sources} notes that it was read. */
  public static String text(Path file, Sources sources) throws InvalidConfigurationException {
    return TextFile.decode(sources.read(file, file.toString()), file.toString());
  }

  /**
   * Loads the {@link #text} of {@code file}. {@code sources} notes the other files that it names.
   */
  public static Settings load(
      Path file, String text, Map<String, String> environment, Sources sources)
      throws InvalidConfigurationException {
    Document document =
        new Document(
            file.toString(),
            text,
            new Surroundings(file.toAbsolutePath().resolveSibling("."), environment, sources));
    Section root = document.root();
    root.get("version").choice(Map.of("1", 1));
    Settings.Server server = ServerReader.server(root.get("server").section("\"server\""));
    ListenAddress management =
        ServerReader.management(root.get("management").section("\"management\""), server);
    Path dataDir =
        root.get("data-dir")
            .path()
            .orElse(file.toAbsolutePath().resolveSibling("data").normalize());
    Logs logs = ObservationReader.logs(root);
    Settings.Tracing tracing =
        ObservationReader.tracing(root.get("tracing").section("\"tracing\"")).orElse(null);
    Section cache = root.get("cache").section("\"cache\"");
    var cacheTimes =
        new Settings.CacheTimes(
            cache.get("rbac").durationOrZero(Duration.ofMinutes(5)),
            cache.get("abac").durationOrZero(Duration.ofMinutes(2)));

    SignInReader signInReader = new SignInReader(root.get("sign-in").section("\"sign-in\""));
    boolean external = signInReader.isExternal();
    if (external) {
      Stream.of("users", "idp")
          .map(root::get)
          .filter(Value::isPresent)
          .forEach(
              value ->
                  value.keyError(
                      "this key is for the embedded provider, but \"sign-in\" names an external one; remove one of them"));
    }
    Users users =
        external
            ? new Users(List.of())
            : UsersReader.read(
                root.require(
                    "users", "[{login: alice, password: \"<from gatehouse hash-password>\"}]"));
    Cluster cluster =
        ClusterReader.read(root.get("cluster").section("\"cluster\""), external).orElse(null);
    Map<String, Value> roleDefinitions = root.get("roles").entries();
    KnownNames names = new KnownNames(external ? null : users, roleDefinitions.keySet());
    List<Role> roles = RolesReader.read(roleDefinitions, names);
    List<Application> applications =
        new ApplicationsReader(names, signInReader.claims(), !server.trustedProxies().isEmpty())
            .read(
                root.require(
                    "applications",
                    "[{name: shop, url: \"http://localhost:8080\", upstream: \"http://127.0.0.1:3000\"}]"));
    Optional<Idp> idp =
        external
            ? Optional.empty()
            : IdpReader.read(root.get("idp").section("\"idp\""), applications);
    SignIn signIn = signInReader.read(idp);

    List<Problem> warnings = document.finish();
    return new Settings(
        server,
        management,
        dataDir,
        cluster,
        cacheTimes,
        logs,
        tracing,
        applications,
        new Roles(roles),
        users,
        signIn,
        idp.orElse(null),
        warnings);
  }
}
