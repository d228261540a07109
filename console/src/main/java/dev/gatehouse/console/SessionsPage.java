package dev.gatehouse.console;

import com.google.common.base.Strings;
import dev.gatehouse.config.Settings;
import dev.gatehouse.gateway.authenticate.session.SessionSummary;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Who is signed in, on all nodes. */
public record SessionsPage(Frame frame, Paged<Row> rows, boolean cut, boolean externalProvider) {
  private static final int MOST = 10_000;

  /** One sign-in at the provider, with the applications that it has entered. */
  public record Row(SessionSummary first, List<String> origins) {}

  static SessionsPage of(Frame frame, Settings settings, GatewayState.Sessions sessions) {
    List<SessionSummary> found =
        sessions.find(one -> frame.finds(Stream.of(one.login(), one.origin())), MOST);
    List<Row> rows =
        found.stream()
            .sorted(Comparator.comparing(SessionSummary::started))
            .collect(
                Collectors.groupingBy(
                    one -> List.of(one.subject(), Strings.nullToEmpty(one.providerSession()))))
            .values()
            .stream()
            .map(
                same ->
                    new Row(
                        same.get(0), same.stream().map(SessionSummary::origin).distinct().toList()))
            .sorted(Comparator.comparing((Row row) -> row.first().started()).reversed())
            .toList();
    return new SessionsPage(
        frame, Paged.of(frame, rows), found.size() == MOST, settings.idp() == null);
  }
}
