package dev.gatehouse.gateway.reply.visibility;

import dev.gatehouse.config.Settings;
import dev.gatehouse.config.users.User;
import dev.gatehouse.config.users.Users;
import dev.gatehouse.policy.facts.DirectoryView;
import dev.gatehouse.policy.role.HeldRoles;
import dev.gatehouse.policy.visibility.Visibility;
import java.util.List;
import java.util.Set;

/** Makes a people list for the console's tests, as the gateway does for a request. */
public final class PeopleLists {
  private PeopleLists() {}

  private record Store(List<User> entries) implements DirectoryView {
    @Override
    public Entry entry(String login) {
      return new Users(entries).find(login);
    }

    @Override
    public boolean hasRead(String source) {
      return true;
    }

    @Override
    public Set<String> atOrAbove(String location) {
      return Set.of(location);
    }
  }

  public static PeopleList seenBy(String login, Settings settings, List<User> stored) {
    Store store = new Store(stored);
    return new PeopleList(
        settings.users(),
        store,
        settings
            .visibility()
            .viewOf(Visibility.PERSON, settings.users().findActive(login), HeldRoles.NONE, store));
  }
}
