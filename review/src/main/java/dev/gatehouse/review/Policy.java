package dev.gatehouse.review;

import com.google.common.net.InetAddresses;
import dev.gatehouse.config.Settings;
import dev.gatehouse.config.applications.Application;
import dev.gatehouse.config.users.User;
import dev.gatehouse.config.users.Users;
import dev.gatehouse.policy.facts.Person;
import dev.gatehouse.policy.facts.Proof;
import dev.gatehouse.policy.facts.Request;
import dev.gatehouse.policy.path.Target;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A configuration with the people that are known of: those in its file, and those in its store. */
public record Policy(Settings settings, Users people) {

  public static Policy of(Settings settings, List<User> stored) {
    return new Policy(
        settings,
        new Users(
            Stream.concat(
                    settings.users().all().stream(),
                    stored.stream()
                        .filter(
                            user ->
                                settings.hasStore() && settings.users().find(user.login()) == null))
                .toList()));
  }

  /** The person with exactly this login, or null if there is none or they are disabled. */
  public @Nullable Person active(String login) {
    User user = people.find(login);
    return user == null || user.disabled() || !user.login().equals(login) ? null : user.person();
  }

  /** Whether Gatehouse holds everyone who can sign in. */
  public boolean holdsPeople() {
    return settings.idp() != null;
  }

  /** The applications, and the areas of Gatehouse's own that are on. */
  public List<Application> guarded() {
    return Stream.concat(
            settings.applications().stream(),
            settings.builtInAreas().stream()
                .flatMap(
                    area ->
                        settings.applications().stream()
                            .flatMap(host -> area.on(host).stream())
                            .limit(1)))
        .toList();
  }

  /** The roles that a person holds whatever the request. */
  public Set<String> standingRoles(Person person) {
    Request any =
        new Request(
            "GET",
            Target.root(),
            Map::of,
            InetAddresses.forString("::"),
            Instant.EPOCH,
            Proof.NONE);
    return settings.roles().standing(person, any).settled().certain();
  }
}
