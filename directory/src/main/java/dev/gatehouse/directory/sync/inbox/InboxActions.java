package dev.gatehouse.directory.sync.inbox;

import dev.gatehouse.config.Settings;
import dev.gatehouse.config.directory.Fields;
import dev.gatehouse.config.users.User;
import dev.gatehouse.directory.people.StoredPeople;
import dev.gatehouse.directory.people.StoredPerson;
import dev.gatehouse.directory.source.SourceFailure;
import dev.gatehouse.directory.store.CommandEvents;
import dev.gatehouse.directory.store.Json;
import dev.gatehouse.directory.store.Store;
import dev.gatehouse.directory.sync.model.Account;
import dev.gatehouse.policy.InvalidRuleException;
import dev.gatehouse.policy.condition.LooseComparison;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/**
 * What an admin can do about an account. Each throws {@link SourceFailure}, and takes effect with
 * the source's next run.
 */
public record InboxActions(Settings settings, Store store) {
  /** An account that nobody owns, or whose row is held. */
  public record Unowned(
      String source, String key, String state, String login, String name, String cause) {}

  public List<Unowned> unowned() {
    return store
        .sql(
            "SELECT source, account_key, CASE WHEN owner = '' THEN state ELSE 'held' END, content, note FROM accounts WHERE owner = '' OR note <> '' ORDER BY 3, source, account_key")
        .query(
            (row, number) -> {
              Map<String, String> fields =
                  Json.read(row.getString(4), Account.Content.class).fields();
              return new Unowned(
                  row.getString(1),
                  row.getString(2),
                  row.getString(3),
                  fields.getOrDefault(Fields.LOGIN, ""),
                  User.fullName(
                      "",
                      fields.getOrDefault(Fields.FIRST_NAME, ""),
                      fields.getOrDefault(Fields.LAST_NAME, "")),
                  row.getString(5));
            })
        .list();
  }

  public void join(String source, String key, String login) {
    store.exclusively(
        () -> {
          StoredPerson person = new StoredPeople(store).read(login).orElse(null);
          if (settings.users().find(login) != null || person == null) {
            throw new SourceFailure(
                "nobody in the store has the login "
                    + login
                    + "; people in the configuration file cannot own accounts");
          }
          new CommandEvents(store)
              .add(
                  "account_joined",
                  "source",
                  source,
                  "key",
                  key,
                  "target",
                  person.own().login(),
                  "target_id",
                  person.own().subject());
          return settle(source, key, person.own().subject(), Account.State.CONFIRMED, "");
        });
  }

  public void create(String source, String key, String login) {
    try {
      String checked = User.checkedLogin(login);
      if (settings.users().find(login) != null
          || new StoredPeople(store)
              .read(login)
              .filter(holder -> !holder.placement().left())
              .isPresent()) {
        throw new SourceFailure("the login " + login + " is taken; choose another");
      }
      store.exclusively(
          () -> {
            new CommandEvents(store)
                .add("account_approved", "source", source, "key", key, "target", checked);
            return settle(source, key, "", Account.State.APPROVED, checked);
          });
    } catch (InvalidRuleException e) {
      throw new SourceFailure(String.valueOf(e.getMessage()));
    }
  }

  public void ignore(String source, String key) {
    store.exclusively(
        () -> {
          new CommandEvents(store).add("account_ignored", "source", source, "key", key);
          return settle(source, key, "", Account.State.DISMISSED, "");
        });
  }

  private long settle(String source, String key, String owner, Account.State state, String note) {
    if (store
            .sql(
                "UPDATE accounts SET owner = ?, state = ?, note = ? WHERE source = ? AND account_key = ?",
                owner,
                state.name().toLowerCase(Locale.ROOT),
                note,
                source,
                LooseComparison.withoutZeros(key))
            .update()
        == 0) {
      throw new SourceFailure(
          source + " has no account with the key " + key + "; see `gatehouse inbox list`");
    }
    return new StoredPeople(store).announce();
  }
}
