package dev.gatehouse.cli.store;

import dev.gatehouse.cli.terminal.Table;
import dev.gatehouse.config.idp.Client;
import dev.gatehouse.config.idp.GrantType;
import dev.gatehouse.config.problems.InvalidConfigurationException;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(name = "client", description = "Manage the embedded provider's clients.")
public final class ClientCommand {

  @Command(
      name = "list",
      description = "List the clients in the file, and those that have registered.")
  int list(@Mixin StoreAccess store) throws InvalidConfigurationException {
    return store.run(
        clients ->
            Table.of(
                List.of("ID", "KEPT IN", "GRANTS", "NAME"),
                Stream.concat(
                    clients.configuredClients().stream().map(client -> row(client, "file")),
                    clients.registeredClients().stream().map(client -> row(client, "store")))));
  }

  private static List<String> row(Client client, String place) {
    return List.of(
        client.id(),
        place,
        client.grants().stream().map(GrantType::shortName).collect(Collectors.joining(",")),
        client.name());
  }

  @Command(
      name = "remove",
      description = "Remove a client that has registered. Its tokens stop working.")
  int remove(@Parameters(paramLabel = "ID") String id, @Mixin StoreAccess store)
      throws InvalidConfigurationException {
    return store.run(
        clients -> {
          clients.removeClient(id);
          return "Removed " + id + ".";
        });
  }
}
