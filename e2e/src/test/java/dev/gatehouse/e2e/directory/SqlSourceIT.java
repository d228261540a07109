package dev.gatehouse.e2e.directory;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.config.Settings;
import dev.gatehouse.config.SettingsLoader;
import dev.gatehouse.config.users.User;
import dev.gatehouse.directory.people.StoredPeople;
import dev.gatehouse.directory.store.Store;
import dev.gatehouse.directory.sync.Sync;
import dev.gatehouse.directory.sync.report.SyncReport;
import dev.gatehouse.e2e.harness.Postgres;
import dev.gatehouse.e2e.harness.Product;
import dev.gatehouse.policy.facts.Person;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.InstantSource;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The shipped tables on a real PostgreSQL, which holds Gatehouse's own store too. */
class SqlSourceIT {
  @TempDir Path directory;
  private Store store;
  private Settings settings;

  private SyncReport sync() {
    return new Sync(store, InstantSource.system())
        .run(settings, settings.directory().sources(), new Sync.Options(false, false, step -> {}))
        .get(0);
  }

  private User user(String login) {
    return new StoredPeople(store).refresh().find(login);
  }

  /** Backticks stand for the quotes around names. */
  private void sql(String statements) {
    store.sql(statements.replace('`', '"')).update();
  }

  private void configure(Postgres postgres, String password) throws Exception {
    settings =
        SettingsLoader.load(
            Files.writeString(
                directory.resolve("gatehouse.yaml"),
                """
        idp: {issuer: "https://a.test/oauth"}
        cluster: {database: "%s", secret: 0123456789abcdef0123456789abcdef}
        directory:
          sources:
            - name: crm
              sql: {url: "jdbc:postgresql://%s?user=gatehouse&password=%s"}
              map: {phone: Phone}
              provision: true
              flow: {title: {direction: both}}
        """
                    .formatted(postgres.url(), postgres.url().replaceFirst(".*@", ""), password)),
            Map.of());
  }

  @Test
  void changesComeInByTheirTimeAndGoOutToTheChangeLog() throws Exception {
    try (Postgres postgres = new Postgres()) {
      String password = postgres.url().replaceFirst(".*gatehouse:(.*)@.*", "$1");
      configure(postgres, password);
      try (Store opened = Store.open(settings)) {
        store = opened;
        assertThat(sync().cause()).contains("cannot read the table Group");
        sql(Files.readString(Product.ROOT.resolve("config/examples/universal-connector.sql")));
        sql(
            """
            ALTER TABLE `User` ADD `Phone` TEXT;
            INSERT INTO `Location` VALUES ('1', 'US', NULL), ('2', 'Boston', '1'), ('3', 'Denver', '1');
            INSERT INTO `BusinessRole` VALUES ('1', 'Sales', NULL), ('2', 'Inside', 'Sales');
            INSERT INTO `Group` VALUES ('g', 'staff', FALSE), ('h', 'old', FALSE);
            INSERT INTO `User` (`UserID`, `LogonName`, `FirstName`, `LastName`, `DateOfBirth`, `JobTitle`, `ManagerAccountID`, `BusinessRoleID`, `LocationID`, `Phone`, `ValidUntil`) VALUES
              ('1', 'ann', 'Ann', 'Lee', '1990-03-04', 'Rep', '2', '2', '2', '555', NULL), ('2', 'bo', 'Bo', 'Ek', NULL, NULL, NULL, NULL, NULL, NULL, NULL),
              ('3', 'cy', 'Cy', 'Fox', NULL, NULL, NULL, NULL, NULL, NULL, '2001-01-01'), ('4', 'di', 'Di', 'Go', NULL, NULL, NULL, NULL, NULL, NULL, NULL);
            INSERT INTO `UserGroup` VALUES ('1', 'g'), ('1', 'h');
            INSERT INTO `UserBusinessRoleLocation` VALUES ('1', '1', '3', 2), ('1', '2', '2', 3), ('1', '1', '1', 1)
            """);
        assertThat(sync().summary()).isEqualTo("crm: applied: 4 accounts, 3 created, 1 ignored");
        Person ann = user("ann").person();
        assertThat(ann.attributes())
            .isEqualTo(
                Map.of(
                    "title",
                    "Rep",
                    "manager",
                    "bo",
                    "phone",
                    "555",
                    "location",
                    "Boston",
                    "business-role",
                    "Inside"));
        assertThat(ann.positions())
            .map(Object::toString)
            .containsExactly("Inside at Boston", "Sales at US", "Sales at Denver");
        assertThat(ann.groups()).containsExactly("old", "staff");

        sql(
            "UPDATE `User` SET `Phone` = '556' WHERE `UserID` = '1'; UPDATE `Group` SET `Deleted` = TRUE WHERE `GroupID` = 'h'");
        assertThat(sync().problems()).isEmpty();
        assertThat(user("ann").person().attributes())
            .as("a row with its old time is not read")
            .containsEntry("phone", "555");
        assertThat(user("ann").person().groups()).containsExactly("staff");
        sql(
            """
            UPDATE `User` SET `ChangedTime` = '2020-01-01' WHERE `UserID` = '1';
            UPDATE `User` SET `Deleted` = TRUE, `LastName` = NULL, `ChangedTime` = now() WHERE `UserID` = '2';
            DELETE FROM `User` WHERE `UserID` = '4'
            """);
        assertThat(sync().steps()).containsExactly("update ann: phone", "disable bo", "disable di");
        assertThat(user("ann").person().attributes())
            .as("one that commits late is")
            .containsEntry("phone", "556");

        new StoredPeople(store)
            .change(
                "ann",
                old ->
                    old.withProfile(
                        new Person(
                            "ann",
                            "Ann Lee",
                            "",
                            List.of(),
                            Map.of("title", "R&D <lead>"),
                            Map.of()),
                        "Ann",
                        "Lee"));
        Stream.of(1, 2, 3).parallel().forEach(node -> sync());
        assertThat(
                store.texts(
                    "SELECT concat_ws(' ', \"ObjectID\", \"ObjectType\", \"ChangeType\", \"ProcessStatus\", \"Data\") FROM \"ChangeLog\""))
            .containsExactly(
                "1 1 2 0 <Attributes><Attribute Name=\"JobTitle\">R&amp;D &lt;lead&gt;</Attribute></Attributes>");

        configure(postgres, "wrong-hush");
        assertThat(sync().cause()).contains("cannot connect").doesNotContain("hush");
      }
    }
  }
}
