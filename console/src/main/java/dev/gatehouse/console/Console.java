package dev.gatehouse.console;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Strings;
import com.google.common.collect.ImmutableMap;
import com.google.common.io.Resources;
import dev.gatehouse.config.Settings;
import dev.gatehouse.config.users.User;
import dev.gatehouse.config.users.Users;
import dev.gatehouse.directory.sync.report.SyncReport;
import dev.gatehouse.gateway.authenticate.session.SessionSummary;
import dev.gatehouse.gateway.reply.console.ConsolePages;
import dev.gatehouse.gateway.reply.visibility.PeopleList;
import dev.gatehouse.pages.Pages;
import dev.gatehouse.policy.facts.Logins;
import dev.gatehouse.review.Policy;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Routes the console's pages. */
public final class Console implements ConsolePages {
  public static final String STYLESHEET = stylesheet();

  private static final ImmutableMap<String, String> HEADERS =
      ImmutableMap.copyOf(Pages.headersWith(STYLESHEET));

  /** What the console needs from beyond the gateway. */
  public interface ServerState {
    /** Those in the store. */
    List<User> people();

    /** Those under {@code users}, with their ids. */
    Users peopleInFile();

    /** Ends one sign-in or, if {@code providerSession} is null, all of the subject's. */
    void signOut(String subject, @Nullable String providerSession);

    ReloadState reloads();

    Optional<SyncReport> lastRun(String source);
  }

  /**
   * {@code problems} are those of the last attempt, and {@code waiting} the keys that need a
   * restart.
   */
  public record ReloadState(Instant loaded, List<String> problems, List<String> waiting) {}

  private final GatewayState gateway;
  private final ServerState server;
  private final InstantSource clock;

  public Console(GatewayState gateway, ServerState server, InstantSource clock) {
    this.gateway = gateway;
    this.server = server;
    this.clock = clock;
  }

  @Override
  public Page answer(PageRequest request) {
    String name = String.join("/", request.page());
    Settings settings = gateway.settings().get();
    Frame frame = new Frame(request, name, settings.signIn().logout().text());
    if (request.isPost()) {
      return name.equals("sessions") ? endSession(frame) : notFound(frame);
    }
    return switch (name) {
      case "" ->
          page(
              "overview",
              OverviewPage.of(
                  frame,
                  settings,
                  gateway.recent().lastHour(),
                  gateway.meters(),
                  server.reloads()));
      case "applications" -> page("applications", ApplicationsPage.of(frame, settings));
      case "explain" ->
          page("explain", ExplainPage.of(frame, policy(frame, settings), clock.instant()));
      case "decisions" -> page("decisions", DecisionsPage.of(frame, gateway.recent().entries()));
      case "people" -> page("people", PeoplePage.of(frame, settings));
      case "directory" -> page("directory", DirectoryPage.of(frame, settings, server::lastRun));
      case "sessions" -> page("sessions", SessionsPage.of(frame, settings, gateway.sessions()));
      default -> notFound(frame);
    };
  }

  private Policy policy(Frame frame, Settings settings) {
    PeopleList list = frame.request().people();
    // An explanation shows all of a person, so it is only for those of whom the admin may see all.
    return new Policy(
        settings,
        new Users(
            Policy.of(settings.withUsers(server.peopleInFile()), server.people())
                .people()
                .all()
                .stream()
                .filter(
                    user ->
                        Logins.same(user.login(), frame.parameter("user")) && list.showsAllOf(user))
                .toList()));
  }

  private Page endSession(Frame frame) {
    String subject = frame.parameter("subject");
    String id = Strings.emptyToNull(frame.parameter("sid"));
    // Only what is there is ended, so the audit log names a real person.
    List<SessionSummary> found =
        gateway
            .sessions()
            .find(
                one ->
                    one.subject().equals(subject)
                        && (id == null || id.equals(one.providerSession())),
                1);
    if (!found.isEmpty()) {
      server.signOut(subject, id);
      frame
          .request()
          .audit()
          .did(id == null ? "all_sessions_ended" : "session_ended", found.get(0).login());
    }
    return new Page(
        303,
        Map.of("Location", Frame.url("sessions", "q", frame.parameter("q"), "ended", "yes")),
        "");
  }

  private static Page notFound(Frame frame) {
    return new Page(404, HEADERS, Pages.render("console/notFound.jte", frame));
  }

  private static Page page(String template, Object model) {
    return new Page(200, HEADERS, Pages.render("console/" + template + ".jte", model));
  }

  private static String stylesheet() {
    try {
      return Resources.toString(Resources.getResource(Console.class, "console.css"), UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
